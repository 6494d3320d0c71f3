"""The engines. Each module has `run(task, control) -> Outcome`, and is imported when first used."""
