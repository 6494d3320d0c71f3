(* What is proved. To know what these statements say, read Spec.v, DynamicSpec.v and the record
   certificate at the top of Checker.v. Coq checks the rest. *)
Require Import DynamicChecker.

(* 1. If the checker accepts a certificate, all that it claims is true. *)
Theorem checker_is_sound : forall c : certificate,
  check c = Accepted ->
  let d := swap_cost c in
  let initial := range (size c) in  (* 0, 1, ..., size - 1 *)
  instance initial (requests c)
  /\ achievable (move_rule c) d initial (requests c) (stated_cost c)
  /\ lower_bound (move_rule c) d initial (requests c) (stated_bound c)
  /\ forall cheaper ms, counterexample c = Some (cheaper, ms) ->
       achievable Any d initial (requests c) cheaper /\ cheaper < stated_bound c.
Proof. exact check_sound. Qed.

(* 2. The paper's Theorem 2 says that a rule of element transfers always reaches the optimum. *)
Definition always_optimal (r : rule) : Prop :=
  forall initial requests c, instance initial requests ->
    optimum Any 1 initial requests c -> achievable r 1 initial requests c.

Lemma refutation r items xs best ms worse ms' trs :
  let evidence := [Part trs (Leaf 1 (map (fun _ => 1) trs))] in
  check (Certificate Any 1 items xs best ms best [] None) = Accepted ->
  check (Certificate r 1 items xs worse ms' worse evidence None) = Accepted ->
  best < worse -> ~ always_optimal r.
Proof.
  intros evidence (I & A & B & _)%check_sound (_ & _ & W & _)%check_sound gap claim.
  specialize (W best (claim _ _ _ I (conj A B))); cbn [stated_bound] in W; lia.
Qed.

Theorem theorem_2_is_false :
  ~ always_optimal TransferAfter
  /\ ~ always_optimal TransferBefore
  /\ ~ always_optimal TransferFree.
Proof.
  repeat split.
  - (* abc / bccca *)
    now apply (refutation _ 3 [1; 2; 2; 2; 0] 9 [Move 1 2 0] 10 [Move 1 2 1] [Triangle 0 0 1 2]).
  - (* abc / acbbc *)
    now apply (refutation _ 3 [0; 2; 1; 1; 2] 9 [Move 1 0 2] 10 [Move 2 1 0] [Triangle 1 0 1 2]).
  - (* abcd / bdccdda *)
    now apply (refutation _ 4 [1; 3; 2; 2; 3; 3; 0]
      16 [Move 1 2 0; Move 1 3 1; Move 4 1 0; Move 4 2 1; Move 6 1 0]
      17 [Move 1 2 1; Move 2 3 2; Move 4 2 1; Move 5 1 0; Move 6 1 0]
      [Triangle 0 0 1 2; Triangle 2 0 2 3]).
Qed.

(* 3. The paper's Theorem 1: there is an optimum, and subset transfers reach it. *)
Theorem theorem_1_is_true : forall d initial requests,
  0 <= d -> instance initial requests ->
  exists c, optimum Any d initial requests c /\ optimum Subset d initial requests c.
Proof. exact subset_transfers_suffice. Qed.

(* 4. The checker is sound with inserts and deletes too. The reduction is no part of the claim. *)
Theorem dynamic_checker_is_sound : forall (paid : bool) operations (c : certificate),
  check_dynamic paid operations c = Accepted ->
  let d := swap_cost c in
  let initial := range (size c) in
  possible initial operations = true
  /\ dynamic_achievable paid d initial operations (stated_cost c)
  /\ dynamic_lower_bound paid d initial operations (stated_bound c).
Proof. exact check_dynamic_sound. Qed.

(* The build fails unless each of these prints "Closed under the global context". *)
Print Assumptions checker_is_sound.
Print Assumptions theorem_2_is_false.
Print Assumptions theorem_1_is_true.
Print Assumptions dynamic_checker_is_sound.
