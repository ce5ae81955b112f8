"""Writing a proof that a plan is optimal, and the checker of such proofs."""
