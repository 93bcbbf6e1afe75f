# The inner loops of the ORC tier; kernels.c and steps.c say how they are used.
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# One opcode without a rule for the CPU sends a whole program to its C backup.
# These use only opcodes that both SSE and NEON have.

# All are compiled at once, before any thread runs them.
.init sel_orc_init

# a + (b - a) * weight / 256, with halves rounded down.
.function sel_orc_blend_rows
.dest 1 out
.source 1 a
.source 1 b
.param 2 weight
.temp 1 first
.temp 1 change
.temp 2 from
.temp 2 to

loadb first, a
convubw from, first
convubw to, b
subw to, to, from
mullw to, to, weight
addw to, to, 127
convhwb change, to
addb out, first, change

# The same for a weight of 128. avgub rounds up, so it gets the complements.
.function sel_orc_average_down
.dest 1 out
.source 1 a
.source 1 b
.temp 1 not_a
.temp 1 not_b

xorb not_a, a, 255
xorb not_b, b, 255
avgub not_a, not_a, not_b
xorb out, not_a, 255

.function sel_orc_average_to_even
.dest 1 out
.source 1 a
.source 1 b
.temp 1 average
.temp 1 tie

avgub average, a, b
xorb tie, a, b
andb tie, tie, 1
andb tie, tie, average
xorb out, average, tie

# Blends each two neighbouring pixels of 1 byte into one.
.function sel_orc_blend_pairs_1
.dest 1 out
.source 2 pairs
.source 2 weights
.temp 2 pair
.temp 1 first
.temp 1 second
.temp 2 from
.temp 2 to

loadw pair, pairs
select0wb first, pair
select1wb second, pair
convubw from, first
convubw to, second
subw to, to, from
mullw to, to, weights
addw to, to, 128
convhwb second, to
addb out, first, second

# Blends each two neighbouring pixels of 2 bytes into one.
.function sel_orc_blend_pairs_2
.dest 2 out
.source 4 pairs
.source 4 weights
.temp 4 pair
.temp 2 first
.temp 2 second
.temp 4 from
.temp 4 to

loadl pair, pairs
select0lw first, pair
select1lw second, pair
x2 convubw from, first
x2 convubw to, second
x2 subw to, to, from
x2 mullw to, to, weights
x2 addw to, to, 128
x2 convhwb second, to
x2 addb out, first, second

# Blends each two neighbouring pixels of 4 bytes into one.
.function sel_orc_blend_pairs_4
.dest 4 out
.source 8 pairs
.source 8 weights
.temp 8 pair
.temp 4 first
.temp 4 second
.temp 8 from
.temp 8 to

loadq pair, pairs
select0ql first, pair
select1ql second, pair
x4 convubw from, first
x4 convubw to, second
x4 subw to, to, from
x4 mullw to, to, weights
x4 addw to, to, 128
x4 convhwb second, to
x4 addb out, first, second

# The same for a weight of 128.
.function sel_orc_average_pairs_1
.dest 1 out
.source 2 pairs
.temp 1 first
.temp 1 second

splitwb second, first, pairs
avgub out, first, second

.function sel_orc_interleave_bytes
.dest 2 out void
.source 1 a
.source 1 b

mergebw out, a, b

.function sel_orc_interleave_words
.dest 4 out void
.source 2 a void
.source 2 b void

mergewl out, a, b

.function sel_orc_deinterleave_bytes
.dest 1 even
.dest 1 odd
.source 2 pairs void
.temp 2 pair

loadw pair, pairs
select0wb even, pair
select1wb odd, pair

# Blends the low and the high bytes of words apart, with one weight for both.
.function sel_orc_blend_halves
.dest 1 low
.dest 1 high
.source 2 a void
.source 2 b void
.source 2 weights uint16_t
.temp 2 from
.temp 2 to
.temp 2 weight
.temp 2 high_from
.temp 2 high_to

loadw from, a
loadw to, b
loadw weight, weights
shruw high_from, from, 8
shruw high_to, to, 8
subw high_to, high_to, high_from
mullw high_to, high_to, weight
addw high_to, high_to, 128
shlw high_from, high_from, 8
addw high_to, high_to, high_from
convhwb high, high_to
andw from, from, 255
andw to, to, 255
subw to, to, from
mullw to, to, weight
addw to, to, 128
shlw from, from, 8
addw to, to, from
convhwb low, to

# Adds two rows to the sums of the weights' high and low parts.
.function sel_orc_short_add_rows
.dest 2 high int16_t
.dest 2 low int16_t
.source 2 old_high int16_t
.source 2 old_low int16_t
.source 1 a
.source 1 b
.param 2 high_a
.param 2 low_a
.param 2 high_b
.param 2 low_b
.temp 2 wide_a
.temp 2 wide_b
.temp 2 sum
.temp 2 term

convubw wide_a, a
convubw wide_b, b
mullw sum, wide_a, high_a
mullw term, wide_b, high_b
addw sum, sum, term
addw high, sum, old_high
mullw wide_a, wide_a, low_a
mullw wide_b, wide_b, low_b
addw wide_a, wide_a, wide_b
addw low, wide_a, old_low

# Doubles the result, so that mulhsw drops the right number of bits.
.function sel_orc_short_join_sums
.dest 2 high int16_t
.source 2 low int16_t
.temp 2 sum

shrsw sum, low, 4
addw sum, sum, high
subw sum, sum, 8192
shlw high, sum, 1

.function sel_orc_short_add_columns
.n 64
.dest 2 sums int16_t
.source 2 old_sums int16_t
.source 2 a int16_t
.source 2 b int16_t
.param 2 weight_a
.param 2 weight_b
.temp 2 term_a
.temp 2 term_b

mulhsw term_a, a, weight_a
mulhsw term_b, b, weight_b
addw term_a, term_a, term_b
addw sums, term_a, old_sums

.function sel_orc_short_finish
.dest 1 out
.source 2 sums int16_t
.param 2 bias
.temp 2 level

addw level, sums, bias
shrsw level, level, 5
convsuswb out, level

# Bytes and words as 16-bit samples that are centred on zero.
.function sel_orc_wide_load_bytes
.dest 2 out int16_t
.source 1 samples
.temp 2 word

convubw word, samples
shlw word, word, 8
xorw out, word, 0x8000

.function sel_orc_wide_load_words
.dest 2 out int16_t
.source 2 samples void
.param 2 factor
.param 2 mask
.temp 2 word

mullw word, samples, factor
andw word, word, mask
xorw out, word, 0x8000

.function sel_orc_swap_bytes
.dest 2 out int16_t
.source 2 samples void

swapw out, samples

.function sel_orc_wide_add_rows
.dest 4 sums int32_t
.source 4 old_sums int32_t
.source 2 a int16_t
.source 2 b int16_t
.param 2 weight_a
.param 2 weight_b
.temp 4 term_a
.temp 4 term_b

mulswl term_a, a, weight_a
mulswl term_b, b, weight_b
addl term_a, term_a, term_b
addl sums, term_a, old_sums

.function sel_orc_wide_round
.dest 4 sums int32_t
.temp 4 sum

addl sum, sums, 8192
shrsl sums, sum, 14

.function sel_orc_wide_add_columns
.dest 4 sums int32_t
.source 4 old_sums int32_t
.source 4 a int32_t
.source 4 b int32_t
.param 4 weight_a
.param 4 weight_b
.temp 4 term_a
.temp 4 term_b

mulll term_a, a, weight_a
mulll term_b, b, weight_b
addl term_a, term_a, term_b
addl sums, term_a, old_sums

# A blend to unrounded words.
.function sel_orc_blend_to_words
.dest 2 out
.source 1 first
.source 1 second
.source 2 weights
.temp 2 from
.temp 2 to

convubw from, first
convubw to, second
subw to, to, from
mullw to, to, weights
shlw from, from, 8
addw to, to, from
xorw out, to, 0x8000

.function sel_orc_split_words
.dest 2 even
.dest 2 odd
.source 4 pairs
.temp 4 pair

loadl pair, pairs
select0lw even, pair
select1lw odd, pair

.function sel_orc_widen
.dest 2 out
.source 1 in
.temp 2 word

convubw word, in
shlw word, word, 8
xorw out, word, 0x8000

.function sel_orc_weigh_1
.dest 1 out
.source 2 in0
.param 2 weight0
.param 2 bias
.temp 2 sum

mulhsw sum, in0, weight0
addw sum, sum, bias
shrsw sum, sum, 5
convsuswb out, sum

.function sel_orc_weigh_2
.dest 1 out
.source 2 in0
.source 2 in1
.param 2 weight0
.param 2 weight1
.param 2 bias
.temp 2 sum
.temp 2 term

mulhsw sum, in0, weight0
mulhsw term, in1, weight1
addw sum, sum, term
addw sum, sum, bias
shrsw sum, sum, 5
convsuswb out, sum

.function sel_orc_weigh_3
.dest 1 out
.source 2 in0
.source 2 in1
.source 2 in2
.param 2 weight0
.param 2 weight1
.param 2 weight2
.param 2 bias
.temp 2 sum
.temp 2 term

mulhsw sum, in0, weight0
mulhsw term, in1, weight1
addw sum, sum, term
mulhsw term, in2, weight2
addw sum, sum, term
addw sum, sum, bias
shrsw sum, sum, 5
convsuswb out, sum

.function sel_orc_merge_4
.dest 4 out
.source 1 in0
.source 1 in1
.source 1 in2
.source 1 in3
.temp 2 low
.temp 2 high

mergebw low, in0, in1
mergebw high, in2, in3
mergewl out, low, high

# A pixel is weighed in two halves, as SSE has too few registers for all of it.
.function sel_orc_weigh_first_bytes
.dest 4 out
.source 4 pixels
.param 2 weight0
.param 2 weight1
.param 4 start
.temp 2 pair
.temp 1 byte
.temp 2 word
.temp 4 term
.temp 4 sum

select0lw pair, pixels
select0wb byte, pair
convubw word, byte
mulswl sum, word, weight0
select1wb byte, pair
convubw word, byte
mulswl term, word, weight1
addl sum, sum, term
addl out, sum, start

.function sel_orc_weigh_last_bytes
.dest 1 out
.source 4 start
.source 4 pixels
.param 2 weight0
.param 2 weight1
.temp 2 pair
.temp 1 byte
.temp 2 word
.temp 4 term
.temp 4 sum

select1lw pair, pixels
select0wb byte, pair
convubw word, byte
mulswl sum, word, weight0
select1wb byte, pair
convubw word, byte
mulswl term, word, weight1
addl sum, sum, term
addl sum, sum, start
shrsl sum, sum, 14
convssslw word, sum
convsuswb out, word

.function sel_orc_average_up
.dest 1 out
.source 1 a
.source 1 b

avgub out, a, b

.function sel_orc_split_pixels
.dest 4 even
.dest 4 odd
.source 8 pairs
.temp 8 pair

loadq pair, pairs
select0ql even, pair
select1ql odd, pair

.function sel_orc_mask_pixels
.dest 4 out
.source 4 in
.param 4 mask

orl out, in, mask
