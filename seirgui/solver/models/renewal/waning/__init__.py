"""Runs of `seir` with waning immunity. Start with `equations`.

equations     the flow back to S, and how it follows from the curve P(b)
tables        P(b) as the tables that compiled code reads
returns       the flow back to S during one step
distant_past  the older part of that flow, fitted once for many steps
stages        Newton's method for one step
integrator    what the shared stepping loop does before, in and after each step
stops         the times at which a step must end
solution      the columns R and V
solve         the entry point
"""
