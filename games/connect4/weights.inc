// Written by `ludus fit evaluation`: each term's weight in the opening and in the ending.
{79, -17}, {47, -3}, {5, 5}, {-140, -18}, {32, 23}, {-30, -17}, {138, 229}, {-99, -261},
{69, 11}, {-61, -24},
