"""One-dimensional consolidation of layered ground, by finite volumes and implicit time steps.

Read the files in this order.

balance          the equation, its discrete form, and Newton's method for one time step
column           the soil's law: strain and permeability at a given effective stress
stepper          the march through time, and the choice of each step
mesh, schedule   depth cut into elements, and time into stages
soils, assembly  a case turned into the properties of each element, and the loading of each stage
batch, history   many cases solved as one column, and their steps joined into curves
classical_creep  Cα·log(t/tp), which is added afterwards
result, notes    what the user reads
"""
