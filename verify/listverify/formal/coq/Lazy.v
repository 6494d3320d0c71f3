(* Subset transfers lose nothing. Follow any schedule lazily: before each access, move behind the
   requested item just those of its predecessors that the schedule has behind it. Each such swap
   removes an inversion against the schedule's order, and no access is dearer. *)
Require Export Pairs.

(* The swaps of a subset transfer, from a mask that says which of the items in front stay there. *)
Fixpoint lazy_swaps (mask : list bool) : list Z :=
  match mask with
  | [] => []
  | stays :: mask =>
      map Z.succ (lazy_swaps mask)
      ++ if stays then [] else count_from 0 (S (length (filter (fun b => b) mask)))
  end.

Lemma reorder_app l s s' : reorder l (s ++ s') = reorder (reorder l s) s'.
Proof. apply fold_left_app. Qed.

Lemma reorder_behind y swaps : Forall (Z.le 0) swaps -> forall l,
  reorder (y :: l) (map Z.succ swaps) = y :: reorder l swaps.
Proof.
  unfold reorder; induction 1 as [|i swaps P _ IH]; intros; cbn [map fold_left]; [easy|].
  rewrite <- IH; f_equal; destruct l; [easy|].
  cbn [swap]; replace (Z.succ i - 1) with i by lia.
  destruct (Z.eqb_spec (Z.succ i) 0); [lia | easy].
Qed.

Lemma count_from_nonneg n : Forall (Z.le 0) (count_from 0 n).
Proof. apply Forall_forall; intros i; rewrite in_count_from; lia. Qed.

Lemma lazy_swaps_nonneg mask : Forall (Z.le 0) (lazy_swaps mask).
Proof.
  induction mask as [|b mask IH]; cbn [lazy_swaps]; [easy|]. apply Forall_app; split.
  - apply Forall_map; revert IH; apply Forall_impl; lia.
  - destruct b; [easy | apply count_from_nonneg].
Qed.

Lemma sink y passed rest :
  reorder (y :: passed ++ rest) (count_from 0 (length passed)) = passed ++ y :: rest.
Proof.
  assert (shift : forall n first, count_from (first + 1) n = map Z.succ (count_from first n)).
  { induction n; cbn; intros; now rewrite ?IHn. }
  induction passed as [|z passed IH]; [easy|]. cbn [length count_from app]; rewrite shift, <- IH.
  apply (reorder_behind z), count_from_nonneg.
Qed.

(* Inversions of our order l against their order. *)
Definition inversions (theirs l : order) : Z :=
  pair_sum (fun a b => Z.b2z (negb (precedes a b theirs))) l.

Lemma inversions_nonneg theirs l : NoDup l -> 0 <= inversions theirs l.
Proof.
  intros; rewrite <- (pair_sum_zero l); apply pair_sum_le; auto; intros; now destruct negb.
Qed.

Lemma inversions_self l : NoDup l -> inversions l l <= 0.
Proof. intros; rewrite <- (pair_sum_zero l); apply pair_sum_le; auto; now intros ? ? _ _ _ ->. Qed.

Lemma inversions_reorder theirs swaps l : NoDup l ->
  inversions (reorder theirs swaps) l <= inversions theirs l + len swaps.
Proof.
  intros N; unfold inversions; rewrite <- (flips_need_swaps l N swaps theirs), <- pair_sum_add.
  apply pair_sum_le; auto; intros a b _ _ _ _; unfold flipped; now do 2 destruct (precedes a b _).
Qed.

Lemma inversions_sink theirs y passed rest :
  (forall z, In z passed -> position z theirs < position y theirs) ->
  inversions theirs (y :: passed ++ rest) = inversions theirs (passed ++ y :: rest) + len passed.
Proof.
  unfold inversions; induction passed as [|z passed IH]; intros H; [cbn; lia|].
  specialize (IH (fun z I => H z (in_cons _ _ _ I))); specialize (H z (in_eq _ _)).
  cbn [app pair_sum sum] in *; rewrite len_cons, !sum_app in *; cbn [sum].
  rewrite (precedes_position y z), (precedes_position z y); compare_all; cbn [negb Z.b2z]; lia.
Qed.

Lemma split_around x l : In x l -> l = in_front x l ++ x :: behind x l.
Proof.
  induction l as [|y l IH]; cbn; [easy|]. compare_all; cbn; [congruence|]. intros; f_equal; tauto.
Qed.

Lemma in_front_precedes x y l : In y (in_front x l) <-> precedes y x l = true.
Proof. induction l as [|z l IH]; cbn; [easy|]. compare_all; cbn; intuition easy. Qed.

Lemma not_in_front x l : ~ In x (in_front x l).
Proof. now rewrite in_front_precedes, precedes_position, Z.ltb_irrefl. Qed.

Lemma in_front_app x front rest : ~ In x front -> in_front x (front ++ x :: rest) = front.
Proof. induction front; cbn; intros; compare_all; try f_equal; tauto. Qed.

Lemma in_front_NoDup x l : NoDup l -> NoDup (in_front x l).
Proof.
  assert (forall y l, In y (in_front x l) -> In y l).
  { induction l0; cbn; compare_all; cbn; tauto. }
  induction 1; cbn; compare_all; constructor; auto.
Qed.

Section Step.
  Variables (theirs : order) (x : item).
  Hypothesis present : In x theirs.

  Let stays y := precedes y x theirs.
  Let goes y := negb (stays y).

  Lemma lazy_effect rest front (swaps := lazy_swaps (map stays front))
      (new := filter stays front ++ x :: filter goes front ++ rest) :
    ~ In x front ->
    reorder (front ++ x :: rest) swaps = new
    /\ inversions theirs (front ++ x :: rest) = inversions theirs new + len swaps.
  Proof.
    subst swaps new; induction front as [|y front IH]; [cbn; split; [easy | lia]|].
    intros [D N]%not_in_cons; destruct (IH N) as [E I]; clear IH.
    cbn [map lazy_swaps filter app].
    rewrite reorder_app, reorder_behind, E by apply lazy_swaps_nonneg.
    set (middle := filter stays front ++ x :: filter goes front ++ rest) in *.
    assert (K : inversions theirs (y :: front ++ x :: rest)
                = inversions theirs (y :: middle)
                  + len (map Z.succ (lazy_swaps (map stays front)))).
    { unfold inversions, len in *; cbn [pair_sum]; rewrite map_length.
      rewrite (sum_permutation _ _ middle); [lia | rewrite <- E; apply reorder_permutation]. }
    rewrite K, len_app; change (goes y) with (negb (stays y)); destruct (stays y) eqn:S; cbn [negb].
    { change (len []) with 0; rewrite Z.add_0_r; easy. }
    set (passed := filter stays front ++ [x]).
    replace (Datatypes.S _) with (length passed).
    2: { unfold passed; clear; induction front; cbn; [|destruct stays]; cbn; auto. }
    assert (around : forall l, filter stays front ++ x :: l = passed ++ l)
      by (intros; unfold passed; now rewrite <- app_assoc).
    unfold middle; rewrite !around; split; [apply sink|]. rewrite inversions_sink.
    - unfold len; rewrite count_from_length; cbn [app]; lia.
    - assert (P : precedes x y theirs = true).
      { rewrite precedes_opposite; auto; fold (stays y); now rewrite S. }
      rewrite precedes_position, Z.ltb_lt in P.
      intros z [[_ Z]%filter_In|[<-|[]]]%in_app_or; [|easy].
      unfold stays in Z; rewrite precedes_position, Z.ltb_lt in Z; lia.
  Qed.

  Lemma lazy_step ours (swaps := lazy_swaps (map stays (in_front x ours)))
      (new := reorder ours swaps) :
    NoDup ours -> In x ours ->
    subset_transfer x ours new = true /\ position x new <= position x theirs
    /\ inversions theirs ours = inversions theirs new + len swaps.
  Proof.
    intros N I; destruct (lazy_effect (behind x ours) _ (not_in_front x ours)) as [E V].
    rewrite <- split_around in E, V by easy; fold swaps in E, V; fold new in E.
    assert (F : in_front x new = filter stays (in_front x ours)).
    { rewrite E; apply in_front_app; now intros [H%not_in_front _]%filter_In. }
    split; [|split; [|congruence]].
    - unfold subset_transfer; rewrite F; set (test := fun y => existsb _ _).
      assert (T : forall y, In y (in_front x ours) -> test y = stays y).
      { intros y Y; apply eq_true_iff_eq; unfold test; rewrite existsb_exists; split.
        - now intros (z & [_ S]%filter_In & ->%Z.eqb_eq).
        - exists y; now rewrite filter_In, Z.eqb_refl. }
      replace (partition _ _) with (filter stays (in_front x ours), filter goes (in_front x ours)).
      + now apply same_true.
      + clearbody test; clear - T; induction (in_front x ours) as [|y l IH]; cbn in *; [easy|].
        rewrite <- IH, T by auto; unfold goes; now destruct (stays y).
    - unfold position; rewrite F; apply Z.add_le_mono_l, inj_le, NoDup_incl_length.
      + now apply NoDup_filter, in_front_NoDup.
      + intros y [_ S]%filter_In; now apply in_front_precedes.
  Qed.
End Step.

(* All lists of at most n letters. *)
Fixpoint words {T} (letters : list T) (n : nat) : list (list T) :=
  match n with
  | O => [[]]
  | S n => [] :: flat_map (fun x => map (cons x) (words letters n)) letters
  end.

Lemma words_cons {T} (letters : list T) n x w :
  In x letters -> In w (words letters n) -> In (x :: w) (words letters (S n)).
Proof. right; apply in_flat_map; eauto using in_map. Qed.

Lemma mask_in_words stays x l :
  In (map stays (in_front x l)) (words [true; false] (length l)).
Proof.
  induction l as [|y l IH]; [now left|]. cbn [in_front]; compare_all; [now left|].
  apply words_cons; auto; destruct (stays y); cbn; auto.
Qed.

(* Finitely many schedules, among which are all the lazy ones. *)
Definition candidates (items steps : nat) : list schedule :=
  words (map lazy_swaps (words [true; false] items)) steps.

Lemma follow_lazily d : 0 <= d -> forall xs s previous ours theirs,
  NoDup ours -> incl xs ours -> incl xs theirs -> legal Any previous theirs xs s = true ->
  exists s', In s' (candidates (length ours) (length xs))
    /\ legal Subset previous ours xs s' = true
    /\ cost Subset d previous ours xs s'
       <= d * inversions theirs ours + cost Any d previous theirs xs s.
Proof.
  intros D; induction xs as [|x xs IH]; intros [|swaps s] previous ours theirs N O T L; try easy.
  { exists []; pose proof (inversions_nonneg theirs ours N); cbn; repeat split; auto; nia. }
  pose proof (inversions_reorder theirs swaps ours N) as R.
  apply (fun H => incl_tran H (fun y => Permutation_in y (reorder_permutation swaps theirs))) in T.
  apply incl_cons_inv in O as [Ox O], T as [Tx T].
  destruct (lazy_step _ x Tx ours N Ox) as (S & P & V).
  set (own := lazy_swaps _) in *; pose proof (reorder_permutation own ours) as M.
  destruct (IH s (Some x) (reorder ours own) (reorder theirs swaps)) as (s' & C & L' & H); auto.
  { now rewrite <- M. } { intros y Y; rewrite <- M; auto. }
  exists (own :: s'); repeat split.
  - rewrite <- M in C; apply words_cons; [apply in_map, mask_in_words | easy].
  - cbn [legal allowed]; now rewrite S.
  - cbn [cost free]; fold (len own) (len swaps); nia.
Qed.

Lemma subset_is_any d xs : forall s previous l, legal Subset previous l xs s = true ->
  legal Any previous l xs s = true /\ cost Any d previous l xs s = cost Subset d previous l xs s.
Proof.
  induction xs as [|x xs IH]; intros [|swaps s] previous l; try easy.
  cbn [legal cost allowed free]; now intros [_ [-> ->]%IH]%andb_true_iff.
Qed.

Lemma cheapest {T} (f : T -> Z) l : l <> [] -> exists x, In x l /\ forall y, In y l -> f x <= f y.
Proof.
  induction l as [|x [|x' l] IH]; [easy | |]; intros _.
  - exists x; split; [now left | now intros y [<-|[]]].
  - destruct IH as (z & I & H); [easy|]. destruct (Z.le_ge_cases (f x) (f z)).
    + exists x; split; [now left | intros y [<-|Y%H]; lia].
    + exists z; split; [now right | intros y [<-|Y%H]; lia].
Qed.

Lemma subset_transfers_suffice d l xs : 0 <= d -> instance l xs ->
  exists c, optimum Any d l xs c /\ optimum Subset d l xs c.
Proof.
  intros D [N I].
  set (lazy := filter (legal Subset None l xs) (candidates (length l) (length xs))).
  assert (follow : forall s, legal Any None l xs s = true ->
            exists s', In s' lazy /\ cost Subset d None l xs s' <= cost Any d None l xs s).
  { intros s L; destruct (follow_lazily d D xs s None l l N I I L) as (s' & C & L' & H).
    exists s'; pose proof (inversions_self l N); split; [now apply filter_In | nia]. }
  destruct (cheapest (cost Subset d None l xs) lazy) as (best & [_ L]%filter_In & least).
  { destruct (follow (map (fun _ => []) xs)) as (s & H & _); [|now destruct lazy].
    clear; generalize (@None item); induction xs; cbn; auto. }
  assert (bound : lower_bound Any d l xs (cost Subset d None l xs best)).
  { intros c (s & (s' & H%least & ?)%follow & <-); lia. }
  exists (cost Subset d None l xs best); repeat split; auto.
  - exists best; now apply subset_is_any.
  - now exists best.
  - intros c (s & H & <-); apply bound; exists s; now apply subset_is_any.
Qed.
