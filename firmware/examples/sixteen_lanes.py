"""16 lanes of 1024 SK6805 pixels on GP0 to GP15, at 30 frames/s, from a 20 A supply."""

from rzled import Lanes, chips

with Lanes(0, 16, 1024, chips.SK6805_EC20, fps=30, gamma=2.2, max_ma=18_000) as lanes:
    for index, lane in enumerate(lanes):
        lane.rainbow(22 * index)
    while True:
        # Redrawing one lane a frame leaves time to spare; show() sets the pace.
        for hue_deg in range(360):
            lane_index = hue_deg % 16
            lanes[lane_index].rainbow(22 * lane_index + hue_deg)
            lanes.show()
