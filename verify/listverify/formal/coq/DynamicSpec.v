(* The dynamic problem, in which items are also inserted and deleted. It extends Spec.v. *)
Require Export Spec.

Inductive operation := Access (x : item) | Insert (x : item) | Delete (x : item).

Definition price (o : operation) (l : order) : Z :=
  match o with Access x | Delete x => position x l | Insert _ => 1 + Z.of_nat (length l) end.

Definition perform (o : operation) (l : order) : order :=
  match o with
  | Access _ => l
  | Insert x => l ++ [x]
  | Delete x => in_front x l ++ behind x l
  end.

(* Only an item that is on the list is accessed or deleted, and only one that is not is inserted. *)
Fixpoint possible (l : order) (operations : list operation) : bool :=
  match operations with
  | [] => true
  | o :: operations =>
      match o with
      | Access x | Delete x => existsb (Z.eqb x) l
      | Insert x => negb (existsb (Z.eqb x) l)
      end && possible (perform o l) operations
  end.

(* x moves forward by so many places, or to the front if there are fewer. *)
Definition advance (x : item) (places : nat) (l : order) : order :=
  let front := in_front x l in
  let stay := (length front - places)%nat in
  firstn stay front ++ x :: skipn stay front ++ behind x l.

(* The list after an operation. Unless all swaps are paid, the item may move forward for free. *)
Definition after (paid : bool) (o : operation) (places : nat) (l : order) : order :=
  match o, paid with
  | (Access x | Insert x), false => advance x places (perform o l)
  | _, _ => perform o l
  end.

(* For each operation, the paid swaps before it, and the length of the free move after it. *)
Definition dynamic_schedule := list (list Z * nat).

Fixpoint dynamic_cost paid (d : Z) (old : order) operations (s : dynamic_schedule) : Z :=
  match operations, s with
  | o :: operations, (swaps, places) :: s =>
      let new := reorder old swaps in
      d * Z.of_nat (length swaps) + price o new
      + dynamic_cost paid d (after paid o places new) operations s
  | _, _ => 0
  end.

(* Some schedule costs exactly c. *)
Definition dynamic_achievable paid (d : Z) (initial : order) operations (c : Z) : Prop :=
  exists s, length s = length operations /\ dynamic_cost paid d initial operations s = c.

(* No schedule costs less than b. *)
Definition dynamic_lower_bound paid (d : Z) (initial : order) operations (b : Z) : Prop :=
  forall c, dynamic_achievable paid d initial operations c -> b <= c.
