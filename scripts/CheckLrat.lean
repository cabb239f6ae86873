import Std.Tactic.BVDecide.LRAT

/-!
Usage: `lean --run CheckLrat.lean claim.cnf proof.lrat`

The theorem `LRAT.check_sound` says that the formula has no solution if `LRAT.check` accepts.
The reading of the two files is not verified.
-/

open Std.Sat Std.Tactic.BVDecide

/-- Lean numbers variables from 0, and DIMACS from 1. -/
def readLiteral (word : String) : IO (Nat × Bool) :=
  match word.toInt? with
  | some 0 | none => throw <| IO.userError s!"not a literal: {word}"
  | some number => pure (number.natAbs - 1, decide (number > 0))

def readDimacs (path : String) : IO (CNF Nat) := do
  let mut clauses := #[]
  for line in ← IO.FS.lines path do
    unless line.startsWith "c" || line.startsWith "p" do
      let words := line.splitOn " "
      unless words.getLast? == some "0" do
        throw <| IO.userError s!"a clause does not end in 0: {line}"
      clauses := clauses.push (← words.dropLast.mapM readLiteral)
  return { clauses }

def main : List String → IO UInt32
  | [formula, proof] => do
    let accepted := LRAT.check (← LRAT.loadLRATProof proof) (← readDimacs formula)
    IO.println (if accepted then "accepted" else "refused")
    return if accepted then 0 else 1
  | _ => throw <| IO.userError "expected a DIMACS file and an LRAT file"
