"""The recurrence that the reliabilities of a family of graphs obey.

| module | job |
| --- | --- |
| `question`, `rings` | checks the caller's terminals and keywords |
| `steps` | writes every long member as one word: a head, a cell many times, and a tail |
| `states`, `slack` | what must be known at the frontier; the states are finite in number |
| `transfer` | the transfer matrix between those states |
| `proof` | finds the shortest recurrence, and proves it |
| `derivation` | the public call |
| `result`, `sequence`, `closed_form` | what follows from a recurrence |
"""
