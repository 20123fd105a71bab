"""A wall bracket of square tube: a post, an arm and a brace."""

from loadpath.shapes import Member, faces_in, name_region, tube_frame


def build(reach, height, tube, wall):
    members = [
        Member((0, -tube, 0), (0, height + tube, 0)),
        Member((0, height, 0), (reach, height, 0)),
        Member((0, tube, 0), (0.6 * reach, height, 0), up=(0, 0, 1)),
    ]
    tube_frame(members, width=tube, wall=wall)
    name_region("wall", faces_in(x=-(tube - wall) / 2))
    name_region("tip", faces_in(x=reach, dim=1))
