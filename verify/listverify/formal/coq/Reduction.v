(* The dynamic problem reduces to the static one: see docs/reduction.md. A static schedule can
   follow any dynamic one for a fixed extra cost. Its list is the dynamic list, then the items that
   are still to be inserted, and then those that were deleted. *)
Require Export DynamicSpec Lazy.

Fixpoint inserts (operations : list operation) : nat :=
  match operations with
  | [] => O
  | Insert _ :: operations => S (inserts operations)
  | _ :: operations => inserts operations
  end.

(* 1 + 2 + ... + n *)
Fixpoint sum_to (n : nat) : Z := match n with O => 0 | S m => Z.of_nat n + sum_to m end.

Definition update (f : item -> item) (x value y : item) : item := if y =? x then value else f y.

Section Reduction.
  Variables (paid : bool) (d : Z).

  Definition run (x : item) : list item := repeat x (Z.to_nat d).

  (* The static requests. Each live item stands for the static item with its number. *)
  Fixpoint reduced (live : order) (number : item -> item) (next : item) operations : list item :=
    match operations with
    | [] => flat_map run (map number live)
    | o :: operations =>
        let live := perform o live in
        match o with
        | Access x => number x :: reduced live number next operations
        | Delete x => number x :: run (number x) ++ reduced live number next operations
        | Insert x =>
            (if paid then [] else [next])
            ++ reduced live (update number x next) (next + 1) operations
        end
    end.

  (* The cost of the inserts that become no request, from a list of this size. *)
  Fixpoint left_out (size : Z) (operations : list operation) : Z :=
    match operations with
    | [] => 0
    | Access _ :: operations => left_out size operations
    | Delete _ :: operations => left_out (size - 1) operations
    | Insert _ :: operations => (if paid then 1 + size else 0) + left_out (size + 1) operations
    end.

  Definition offset (l : order) (operations : list operation) : Z :=
    d * sum_to (length l + inserts operations) - left_out (len l) operations.

  Hypotheses (D : 0 <= d) (unit : paid = false -> d = 1).

  (* From the order l, some static schedule serves the requests for at most b. *)
  Definition serves (l : order) (xs : list item) (b : Z) : Prop :=
    forall previous, exists s,
      legal Any previous l xs s = true /\ cost Any d previous l xs s <= b.

  Lemma serves_le l xs b b' : serves l xs b -> b <= b' -> serves l xs b'.
  Proof. intros H ? p; destruct (H p) as (s & ? & ?); exists s; split; [easy | lia]. Qed.

  Lemma serves_access front x rest xs b :
    serves (front ++ x :: rest) xs b -> serves (front ++ x :: rest) (x :: xs) (1 + len front + b).
  Proof.
    intros H p; destruct (H (Some x)) as (s & L & C); exists ([] :: s); split; [easy|].
    assert (position x (front ++ x :: rest) <= 1 + len front).
    { clear; induction front as [|y front IH]; cbn [app]; rewrite position_cons.
      - now rewrite Z.eqb_refl.
      - rewrite len_cons; pose proof (len_nonneg front); compare_all; lia. }
    cbn [cost free reorder fold_left length]; lia.
  Qed.

  Lemma swap_at x y rest front :
    swap (front ++ x :: y :: rest) (len front) = front ++ y :: x :: rest.
  Proof.
    induction front as [|z front IH]; [easy|]. cbn [app]; rewrite <- IH, len_cons.
    replace (1 + len front) with (Z.succ (len front)) by lia.
    apply (reorder_behind z [len front]); auto using len_nonneg.
  Qed.

  Lemma serves_swap front x y rest xs b :
    serves (front ++ y :: x :: rest) xs b -> serves (front ++ x :: y :: rest) xs (d + b).
  Proof.
    intros H p; destruct (H p) as (s & L & C), xs as [|z xs], s as [|swaps s]; try easy.
    { exists []; cbn in *; split; [easy | lia]. }
    exists ((len front :: swaps) :: s); cbn [legal cost allowed free length] in *.
    unfold reorder in *; cbn [fold_left]; rewrite swap_at; split; [easy | lia].
  Qed.

  Lemma serves_backward x rest xs b passed : forall front,
    serves (front ++ passed ++ x :: rest) xs b ->
    serves (front ++ x :: passed ++ rest) xs (d * len passed + b).
  Proof.
    induction passed as [|y passed IH]; intros front H; [apply (serves_le _ _ _ _ H); cbn; lia|].
    specialize (IH (front ++ [y])); rewrite <- !app_assoc in IH.
    apply (serves_le _ _ _ _ (serves_swap _ _ _ _ _ _ (IH H))); rewrite len_cons; lia.
  Qed.

  Lemma serves_forward x rest xs passed : forall front b,
    serves (front ++ x :: passed ++ rest) xs b ->
    serves (front ++ passed ++ x :: rest) xs (d * len passed + b).
  Proof.
    induction passed as [|y passed IH]; intros front b H; [apply (serves_le _ _ _ _ H); cbn; lia|].
    specialize (IH (front ++ [y]) (d + b)); rewrite <- !app_assoc in IH.
    apply (serves_le _ _ _ _ (IH (serves_swap _ _ _ _ _ _ H))); rewrite len_cons; lia.
  Qed.

  (* An item stays put for its last run and then moves back. Where it stood makes no difference. *)
  Lemma serves_run front x passed rest xs b :
    serves (front ++ passed ++ x :: rest) xs b ->
    serves (front ++ x :: passed ++ rest) (run x ++ xs) (d * (1 + len front + len passed) + b).
  Proof.
    intros H%serves_backward.
    apply serves_le with (Z.of_nat (Z.to_nat d) * (1 + len front) + (d * len passed + b)).
    2: rewrite Z2Nat.id by easy; lia.
    unfold run; induction (Z.to_nat d) as [|n IH]; [easy|].
    apply (serves_le _ _ _ _ (serves_access _ _ _ _ _ IH)); lia.
  Qed.

  Lemma serves_runs xs : forall l dead,
    Permutation xs l -> serves (l ++ dead) (flat_map run xs) (d * sum_to (length xs)).
  Proof.
    induction xs as [|x xs IH]; intros l dead P; [exists []; cbn; split; [easy | lia]|].
    destruct (in_split x l) as (front & back & ->); [rewrite <- P; now left|].
    apply Permutation_cons_app_inv in P; specialize (IH _ (x :: dead) P).
    rewrite <- app_assoc in *; apply (serves_le _ _ _ _ (serves_run _ _ _ _ _ _ IH)).
    apply Permutation_length in P; rewrite app_length in P; cbn [length sum_to]; unfold len; nia.
  Qed.

  Lemma swap_cases l : forall i, swap l i = l
    \/ exists front x y rest, l = front ++ x :: y :: rest /\ swap l i = front ++ y :: x :: rest.
  Proof.
    induction l as [|x [|y l] IH]; intros; auto.
    change (swap (x :: y :: l) i) with (if i =? 0 then y :: x :: l else x :: swap (y :: l) (i - 1)).
    destruct (i =? 0); [right; now exists [], x, y, l|].
    destruct (IH (i - 1)) as [->|(front & p & q & rest & E & ->)]; [now left | right].
    rewrite E; now exists (x :: front), p, q, rest.
  Qed.

  Lemma serves_reorder (number : item -> item) rest xs b swaps : forall l,
    serves (map number (reorder l swaps) ++ rest) xs b ->
    serves (map number l ++ rest) xs (d * len swaps + b).
  Proof.
    induction swaps as [|i swaps IH]; intros l H; [apply (serves_le _ _ _ _ H); cbn; lia|].
    apply (IH (swap l i)) in H; rewrite len_cons.
    destruct (swap_cases l i) as [E|(front & x & y & back & -> & E)]; rewrite E in H.
    - apply (serves_le _ _ _ _ H); lia.
    - rewrite map_app, <- app_assoc in *.
      apply (serves_le _ _ _ _ (serves_swap _ _ _ _ _ _ H)); lia.
  Qed.

  Lemma len_map (number : item -> item) l : len (map number l) = len l.
  Proof. unfold len; now rewrite map_length. Qed.

  (* A free move after an access becomes paid swaps before it, each of which saves its cost. *)
  Lemma serves_request (number : item -> item) x places l rest xs b : In x l ->
    serves (map number (after paid (Access x) places l) ++ rest) xs b ->
    serves (map number l ++ rest) (number x :: xs) (position x l + b).
  Proof.
    intros E%split_around; unfold after, perform, advance, position; fold (len (in_front x l)).
    revert E; generalize (in_front x l), (behind x l); intros front back ->.
    destruct (bool_dec paid true) as [->|F%not_true_is_false]; [|rewrite F].
    { rewrite map_app, <- app_assoc, <- (len_map number); apply serves_access. }
    generalize (length front - places)%nat; intros stay; generalize (firstn_skipn stay front).
    generalize (firstn stay front), (skipn stay front); intros ahead passed <-.
    rewrite !map_app; cbn [map]; rewrite map_app, <- !app_assoc; cbn [app]; rewrite <- app_assoc.
    intros H%serves_access%serves_forward; apply (serves_le _ _ _ _ H).
    rewrite len_app, !len_map, (unit F); lia.
  Qed.

  Lemma listed x l : existsb (Z.eqb x) l = true <-> In x l.
  Proof.
    rewrite existsb_exists; split; [now intros (y & ? & ->%Z.eqb_eq)|].
    exists x; now rewrite Z.eqb_refl.
  Qed.

  Lemma access_permutation x places l : In x l -> Permutation l (after paid (Access x) places l).
  Proof.
    intros E%split_around; unfold after, perform, advance; case paid; [easy|].
    rewrite <- Permutation_middle, app_assoc, firstn_skipn, Permutation_middle; now rewrite <- E.
  Qed.

  Lemma follow operations : forall s live l number next dead,
    Permutation live l -> possible live operations = true -> length s = length operations ->
    serves (map number l ++ count_from next (inserts operations) ++ dead)
      (reduced live number next operations)
      (dynamic_cost paid d l operations s + offset live operations).
  Proof.
    induction operations as [|o operations IH];
      intros [|[swaps places] s] live old number next dead P V; try easy.
    { intros _; apply (serves_le _ _ _ _ (serves_runs _ _ _ (Permutation_map number P))).
      unfold offset; cbn; rewrite map_length, Nat.add_0_r; lia. }
    intros [= S]; apply andb_true_iff in V as [I V]; rewrite (reorder_permutation swaps old) in P.
    cbn [dynamic_cost]; rewrite <- !Z.add_assoc; apply serves_reorder.
    revert P; generalize (reorder old swaps); intros l P.
    specialize (fun l number next dead P => IH s _ l number next dead P V S).
    destruct o as [x|x|x]; cbn [reduced inserts price].
    - apply listed in I; rewrite P in I; apply (serves_request _ _ places); [easy|].
      apply IH; now rewrite <- access_permutation.
    - assert (absent : ~ In x l) by now rewrite <- P, <- listed; destruct existsb.
      set (renumber := update number x next).
      assert (own : renumber x = next) by (unfold renumber, update; now rewrite Z.eqb_refl).
      replace (map number l ++ _)
        with (map renumber (l ++ [x]) ++ count_from (next + 1) (inserts operations) ++ dead).
      2: { rewrite map_app, <- app_assoc; cbn [map]; rewrite own; f_equal.
           apply map_ext_in; intros; unfold renumber, update; compare_all; congruence. }
      assert (O : offset live (Insert x :: operations)
                  = offset (live ++ [x]) operations - if paid then 1 + len l else 0).
      { unfold offset; rewrite len_app, app_length, <- Nat.add_assoc; cbn [left_out inserts].
        unfold len; rewrite (Permutation_length P); cbn -[Z.add]; lia. }
      assert (X : In x (l ++ [x])) by apply in_elt.
      apply (Permutation_app_tail [x]) in P; rewrite (access_permutation x places _ X) in P.
      specialize (IH _ renumber (next + 1) dead P).
      pose proof (serves_request _ _ _ _ _ _ _ X IH) as R.
      unfold position in R; rewrite own, in_front_app in R by easy.
      rewrite O; revert IH R; unfold after, perform, len.
      generalize (reduced (live ++ [x]) renumber (next + 1) operations).
      generalize (offset (live ++ [x]) operations).
      case paid; intros ? ? H R; [apply (serves_le _ _ _ _ H) | apply (serves_le _ _ _ _ R)]; lia.
    - apply listed in I; pose proof (split_around x live I) as E; rewrite P in I.
      apply split_around in I; unfold after, position, offset in *.
      cbn [perform left_out inserts] in *.
      revert E I IH; generalize (in_front x l), (behind x l), (in_front x live), (behind x live).
      intros front back front' back' -> -> IH; apply Permutation_app_inv in P.
      specialize (IH _ number next (number x :: dead) P).
      rewrite map_app, <- app_assoc in *; cbn [map app].
      rewrite (app_assoc (map number back)) in *.
      apply (serves_le _ _ _ _ (serves_access _ _ _ _ _ (serves_run _ _ _ _ _ _ IH))).
      apply Permutation_length in P; unfold len.
      rewrite !app_length, !map_length, count_from_length in *.
      cbn [length]; rewrite Nat.add_succ_r; cbn [Nat.add sum_to].
      replace (Z.of_nat (Datatypes.S (length front' + length back')) - 1)
        with (Z.of_nat (length front' + length back')) by lia.
      rewrite P; nia.
  Qed.
End Reduction.
