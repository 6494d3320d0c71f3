(* Write the proved functions as OCaml. Their integers become Zarith's, which are unbounded. *)
From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt.
Require Import DynamicChecker.

Extraction "proved.ml" check check_dynamic.
