"""A turned bar along z from 0, as the authors modelled theirs: steps of [diameter, length], loaded on one."""

from itertools import accumulate

from loadpath.shapes import Step, faces_in, name_region, round_faces, turned


def build(steps, loaded_step: int = 1, fillet=0):
    turned([Step(*step) for step in steps], fillet=fillet)
    stations = [0, *accumulate(length for _, length in steps)]
    name_region("first_end", faces_in(z=0))
    name_region("last_end", faces_in(z=stations[-1]))
    name_region("loaded", round_faces(z=stations[loaded_step - 1 : loaded_step + 1]))
    name_region("end_steps", round_faces(z=stations[:2]) + round_faces(z=stations[-2:]))
