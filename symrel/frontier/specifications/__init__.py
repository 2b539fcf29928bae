"""Each kind of state of the sweep in plain Python, written to be read.

| module | its states answer |
| --- | --- |
| `partitions` | whether the terminals are connected |
| `vertex_partitions` | the same, a whole vertex at a time |
| `distances` | whether one vertex reaches another within the diameter |
| `conjunction` | whether two diagrams both work |
| `quotas` | whether enough terminals are connected |
| `tallies` | which vertices are lost, and how many components there are |
| `failures` | any criterion, from its definition |

`specification` says what they have in common. The kernel makes the same states many times faster, and the
tests compare the two layer by layer.
"""
