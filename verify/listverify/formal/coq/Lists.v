(* Sums, ranges, splitting and sorting. No proof needs to know that sort sorts, only that it loses
   nothing: a list in the wrong order would give a weaker bound, never a false one. *)
From Coq Require Export Lia Permutation.
From Coq Require Import Morphisms.
Require Export Spec.

(* Let rewrite use an inequality inside a sum. *)
#[export] Instance add_monotone : Proper (Z.le ==> Z.le ==> Z.le) Z.add.
Proof. intros ? ? ? ? ? ?; now apply Z.add_le_mono. Qed.

Definition len {A} (l : list A) : Z := Z.of_nat (length l).

Lemma len_cons {A} (x : A) l : len (x :: l) = 1 + len l.
Proof. unfold len; cbn [length]; lia. Qed.

Lemma len_app {A} (l l' : list A) : len (l ++ l') = len l + len l'.
Proof. unfold len; rewrite app_length; lia. Qed.

Lemma len_nonneg {A} (l : list A) : 0 <= len l.
Proof. unfold len; lia. Qed.

Fixpoint count_from (first : Z) (n : nat) : list Z :=
  match n with O => [] | S n => first :: count_from (first + 1) n end.

(* The list 0, 1, ..., size - 1. *)
Definition range (size : Z) : list Z := count_from 0 (Z.to_nat size).

Lemma in_count_from x n : forall first,
  In x (count_from first n) <-> first <= x < first + Z.of_nat n.
Proof. induction n; intros; cbn [count_from In]; [|rewrite IHn]; lia. Qed.

Lemma count_from_length n : forall first, length (count_from first n) = n.
Proof. induction n; cbn; auto. Qed.

Lemma count_from_NoDup n : forall first, NoDup (count_from first n).
Proof. induction n; constructor; [rewrite in_count_from; lia | auto]. Qed.

Section Lists.
  Context {A : Type}.

  Fixpoint sum (f : A -> Z) (l : list A) : Z :=
    match l with [] => 0 | x :: rest => f x + sum f rest end.

  Lemma sum_app f l l' : sum f (l ++ l') = sum f l + sum f l'.
  Proof. induction l; cbn; lia. Qed.

  Lemma sum_permutation f l l' : Permutation l l' -> sum f l = sum f l'.
  Proof. induction 1; cbn; lia. Qed.

  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. induction l; cbn; intros; [lia | apply Z.add_le_mono; auto]. Qed.

  Lemma sum_add f g l : sum (fun x => f x + g x) l = sum f l + sum g l.
  Proof. induction l; cbn; lia. Qed.

  Lemma sum_scale k f l : sum (fun x => k * f x) l = k * sum f l.
  Proof. induction l; cbn; lia. Qed.

  Lemma sum_zero l : sum (fun _ => 0) l = 0.
  Proof. induction l; auto. Qed.

  (* The longest prefix that passes a test, and the rest. *)
  Fixpoint span (test : A -> bool) (l : list A) : list A * list A :=
    match l with
    | [] => ([], [])
    | x :: rest => if test x then let (yes, no) := span test rest in (x :: yes, no) else ([], l)
    end.

  Lemma span_splits test l : forall yes no,
    span test l = (yes, no) -> l = yes ++ no /\ forall x, In x yes -> test x = true.
  Proof.
    induction l as [|x l IH]; cbn; intros yes no E; [now inversion E|].
    destruct (test x) eqn:T; [|now inversion E].
    destruct (span test l), (IH _ _ eq_refl); inversion E; subst.
    split; [easy | intros y [<-|]; auto].
  Qed.

  Lemma span_app test yes no :
    (forall x, In x yes -> test x = true) -> (forall x, In x no -> test x = false) ->
    span test (yes ++ no) = (yes, no).
  Proof.
    intros Y N; induction yes as [|x yes IH]; cbn in *.
    - destruct no; cbn; [|rewrite N]; cbn; auto.
    - rewrite Y, IH; auto.
  Qed.

  Variable le : A -> A -> bool.

  Fixpoint merge (l : list A) : list A -> list A :=
    fix with_l l' :=
      match l, l' with
      | [], _ => l'
      | _, [] => l
      | x :: rest, y :: rest' => if le x y then x :: merge rest l' else y :: with_l rest'
      end.

  Lemma merge_permutation l : forall l', Permutation (merge l l') (l ++ l').
  Proof.
    induction l as [|x l IH]; induction l' as [|y l' IH']; cbn; rewrite ?app_nil_r; auto.
    destruct (le x y); [auto|]. now apply (Permutation_cons_app (x :: l)).
  Qed.

  Lemma merge_left x l l' :
    (forall y, In y l' -> le x y = true) -> merge (x :: l) l' = x :: merge l l'.
  Proof. intros H; destruct l'; [now destruct l|]. cbn [merge]; rewrite H; cbn; auto. Qed.

  Lemma merge_right y l l' :
    (forall x, In x l -> le x y = false) -> merge l (y :: l') = y :: merge l l'.
  Proof. intros H; destruct l; [now destruct l'|]. cbn [merge]; rewrite H; cbn; auto. Qed.

  Fixpoint merge_neighbours (ls : list (list A)) : list (list A) :=
    match ls with l :: l' :: rest => merge l l' :: merge_neighbours rest | _ => ls end.

  Lemma merge_neighbours_permutation : forall ls,
    Permutation (concat (merge_neighbours ls)) (concat ls).
  Proof.
    fix IH 1; intros [|l [|l' ls]]; cbn; [reflexivity..|].
    rewrite app_assoc; apply Permutation_app; [apply merge_permutation | apply IH].
  Qed.

  (* Each round halves the lists, so the fuel never runs out. *)
  Fixpoint merge_all (fuel : list A) (ls : list (list A)) : list A :=
    match fuel, ls with
    | _ :: fuel, _ :: _ :: _ => merge_all fuel (merge_neighbours ls)
    | _, _ => concat ls
    end.

  (* A stable merge sort. *)
  Definition sort (l : list A) : list A := merge_all l (map (fun x => [x]) l).

  Lemma sum_sort f l : sum f (sort l) = sum f l.
  Proof.
    assert (all : forall fuel ls, Permutation (merge_all fuel ls) (concat ls)).
    { induction fuel; intros [|? [|]]; cbn [merge_all]; auto.
      rewrite IHfuel; apply merge_neighbours_permutation. }
    unfold sort; rewrite (sum_permutation _ _ _ (all _ _)); induction l; cbn; lia.
  Qed.
End Lists.
