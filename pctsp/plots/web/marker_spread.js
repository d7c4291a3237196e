// Moves markers that overlap apart.
