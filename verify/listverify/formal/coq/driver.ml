(* Read a certificate from stdin, call the proved function, and print its verdict.
   The input is words between spaces: the fields of the record in order, with each list's length
   before its elements, and then "static", or the cost model and the operations. *)
open Proved

let word () = Scanf.scanf " %s" Fun.id
let number () = Big_int_Z.big_int_of_string (word ())
let list element = Array.to_list (Array.init (int_of_string (word ())) (fun _ -> element ()))

let rule () =
  List.assoc (word ())
    [ ("any", Any); ("subset", Subset); ("transfer-after", TransferAfter);
      ("transfer-before", TransferBefore); ("transfer-free", TransferFree);
      ("free-only", FreeOnly) ]

(* OCaml evaluates arguments in no fixed order, so each field is read by a let of its own. *)
let move () =
  let step = number () in
  let source = number () in
  let target = number () in
  { step; source; target }

let triangle () =
  let t = number () in
  let a = number () in
  let b = number () in
  let c = number () in
  Triangle (t, a, b, c)

let rec tree () =
  if word () = "leaf" then
    let denominator = number () in
    Leaf (denominator, list number)
  else
    let t = number () in
    let a = number () in
    let b = number () in
    let yes = tree () in
    Branch (t, a, b, yes, tree ())

let part () =
  let triangles = list triangle in
  { triangles; proof = tree () }

let schedule () =
  let cost = number () in
  (cost, list move)

let certificate () =
  let move_rule = rule () in
  let swap_cost = number () in
  let size = number () in
  let requests = list number in
  let stated_cost, moves = schedule () in
  let stated_bound = number () in
  let parts = list part in
  let counterexample = if word () = "counterexample" then Some (schedule ()) else None in
  { move_rule; swap_cost; size; requests; stated_cost; moves; stated_bound; parts; counterexample }

let operation () =
  let kind = word () in
  let item = number () in
  List.assoc kind [ ("access", Access item); ("insert", Insert item); ("delete", Delete item) ]

let checker () =
  match word () with
  | "static" -> check
  | model -> check_dynamic (model = "paid") (list operation)

let fault = function
  | BadMove -> "bad-move"
  | IllegalMove -> "illegal-move"
  | Costs cost -> "costs " ^ Big_int_Z.string_of_big_int cost

let verdict = function
  | Accepted -> "accepted"
  | BadInstance -> "bad-instance"
  | BadSchedule f -> "schedule-" ^ fault f
  | BadCounterexample f -> "counterexample-" ^ fault f
  | NotCheaper -> "not-cheaper"
  | BadTriangle -> "bad-triangle"
  | SharedCell -> "shared-cell"
  | BadTree -> "bad-tree"
  | ProvesOnly bound -> "proves-only " ^ Big_int_Z.string_of_big_int bound

let () =
  let input = certificate () in
  let check = checker () in
  (* Each minor collection scans the whole stack, which is deep on a large input: make them rare. *)
  if Gc.minor_words () > 1e6 then Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 24 };
  print_endline (verdict (check input))
