(* The checker of a dynamic certificate, and its soundness. The cost model and the operations come
   beside the record certificate, and replace its rule and requests. It has no counterexample. *)
Require Export Soundness Reduction.

Section Replay.
  Variable paid : bool.

  (* If the first move of step t is free, given the list after operation o: its length, and the
     other moves. *)
  Definition free_move (t : Z) (o : operation) (l : order) (ms : list move) : nat * list move :=
    match o, ms with
    | (Access x | Insert x), Move u from to :: others =>
        if negb paid && (u =? t) && (from + 1 =? position x l) && below from to
        then (Z.to_nat (from - to), others) else (O, ms)
    | _, _ => (O, ms)
    end.

  (* None if a move is out of range or out of order. *)
  Fixpoint to_dynamic (t : Z) (old : order) operations (ms : list move) : option dynamic_schedule :=
    match operations with
    | [] => match ms with [] => Some [] | _ => None end
    | o :: operations =>
        let (now, later) := span (fun m => step m =? t) ms in
        if forallb (fun m => below (len old) (source m) && below (len old) (target m)) now then
          let swaps := flat_map (fun m => carry old (source m) (target m)) now in
          let new := reorder old swaps in
          let (places, later) :=
            if operations then (O, later) else free_move (t + 1) o (perform o new) later in
          option_map (cons (swaps, places))
            (to_dynamic (t + 1) (after paid o places new) operations later)
        else None
    end.
End Replay.

Definition check_dynamic (paid : bool) (operations : list operation) (c : certificate) : verdict :=
  let d := swap_cost c in
  let initial := range (size c) in
  let items := Z.of_nat (length initial + inserts operations) in
  let xs := reduced paid d initial (fun x => x) (len initial) operations in
  let extra := offset paid d initial operations in
  if (0 <? d) && (paid || (d =? 1)) && possible initial operations && forallb (below items) xs then
    match to_dynamic paid 0 initial operations (moves c) with
    | None => BadSchedule BadMove
    | Some s =>
        let total := dynamic_cost paid d initial operations s in
        if total =? stated_cost c then
          (* The format has no negative bound, and check_bound rejects -1. *)
          let wanted := if stated_bound c <? 0 then -1 else stated_bound c + extra in
          match check_bound (Certificate Any d items xs 0 [] wanted (parts c) None) with
          | ProvesOnly b => ProvesOnly (b - extra)
          | other => other
          end
        else BadSchedule (Costs total)
    end
  else BadInstance.

Lemma to_dynamic_length paid operations : forall t l ms s,
  to_dynamic paid t l operations ms = Some s -> length s = length operations.
Proof.
  induction operations as [|o operations IH]; cbn [to_dynamic]; intros t l ms s.
  - destruct ms; [now intros [= <-] | easy].
  - destruct span as [now later], forallb; [|easy].
    destruct (if operations then _ else _), to_dynamic eqn:E; [|easy].
    intros [= <-]; cbn; eauto.
Qed.

Lemma count_from_app m n : forall first,
  count_from first (n + m) = count_from first n ++ count_from (first + Z.of_nat n) m.
Proof.
  induction n; intros; cbn [Nat.add count_from app]; [f_equal; lia|].
  now rewrite IHn, Nat2Z.inj_succ, <- Z.add_1_l, Z.add_assoc.
Qed.

Lemma dynamic_cost_nonneg paid d : 0 <= d -> forall operations l s,
  0 <= dynamic_cost paid d l operations s.
Proof.
  intros D; induction operations as [|o operations IH]; intros l [|[swaps places] s]; try easy.
  cbn [dynamic_cost]; pose proof (IH (after paid o places (reorder l swaps)) s).
  destruct o; unfold price, position; nia.
Qed.

Lemma check_dynamic_sound paid operations c (d := swap_cost c) (initial := range (size c)) :
  check_dynamic paid operations c = Accepted ->
  possible initial operations = true
  /\ dynamic_achievable paid d initial operations (stated_cost c)
  /\ dynamic_lower_bound paid d initial operations (stated_bound c).
Proof.
  unfold check_dynamic; fold d initial; destruct andb eqn:E; [|easy].
  rewrite !andb_true_iff in E; destruct E as [[[D%Z.ltb_lt%Z.lt_le_incl U] V] I%instance_sound].
  assert (unit : paid = false -> d = 1) by (intros ->; now apply Z.eqb_eq).
  destruct to_dynamic as [s|] eqn:S; [apply to_dynamic_length in S | easy].
  destruct (Z.eqb_spec (dynamic_cost paid d initial operations s) (stated_cost c)); [|easy].
  destruct check_bound eqn:B; try easy. apply bound_sound in B; [|easy..].
  intros _; repeat split; [easy | now exists s | intros ? (s' & S' & <-)].
  cbn [move_rule swap_cost size requests stated_bound] in B.
  destruct (follow paid d D unit operations s' initial initial (fun x => x) (len initial) []
              (Permutation_refl _) V S' None) as (static & L & C).
  rewrite map_id, app_nil_r in L, C.
  assert (E : range (Z.of_nat (length initial + inserts operations))
              = initial ++ count_from (len initial) (inserts operations)).
  { unfold range at 1; rewrite Nat2Z.id, count_from_app.
    f_equal; unfold initial, range; now rewrite count_from_length. }
  rewrite E in B; pose proof (Z.le_trans _ _ _ (B _ (ex_intro _ static (conj L eq_refl))) C) as H.
  pose proof (dynamic_cost_nonneg paid d D operations initial s'); revert H; compare_all; lia.
Qed.
