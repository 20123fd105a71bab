"""The connecting rod, along the coupler's x: a bar with a stud at each end for a bought-in rod end."""

from loadpath.shapes import Step, name_region, round_faces, turned


def build(length, diameter, rod_end_reach, stud_diameter, stud_length, fillet):
    """`length` is between the rod ends' centres, and each centre is `rod_end_reach` from the bar's shoulder."""
    neck = 2 * fillet
    stud = [Step(stud_diameter, stud_length - neck), Step(stud_diameter, neck)]
    bar = Step(diameter, length - 2 * rod_end_reach)
    turned([*stud, bar, *stud[::-1]], fillet=fillet, start=rod_end_reach - stud_length, axis="x")

    name_region("crank_stud", round_faces(x=(0, rod_end_reach - neck)))
    name_region("rocker_stud", round_faces(x=(length - rod_end_reach + neck, length)))
