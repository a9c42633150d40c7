; Conway's Life for 200 generations, on a board whose edges join. Draw your own at the end of this file.
; Karambit has no indexed addressing, so the program rewrites the addresses in its own loads and stores.
; A row is a 256-byte page: the high byte of an address picks the row, and the low byte the column.
.org 0x0200
start:
    JMP generation

; The four rewritten instructions come first, so that their addresses are known.
keep:
    STM R2, 0               ; at 0x0203
    JMP next_column
column:                     ; R3 is the column being decided, and these read the one to its right
    LDM R0, 0               ; at 0x020a
    LDM R1, 0
    LDM R2, 0
    ADD R0, R1
    ADD R0, R2
    LDM R2, centre
    STM R1, centre
    LDM R1, last_two
    ADD R1, R0
    STM R1, all_three
    LDM R1, last_one
    ADD R1, R0
    STM R1, last_two
    STM R0, last_one
    MOV R0, R3
    LDM R1, y
    SYS 3                   ; PUTXY
    LDM R1, all_three       ; nine characters, modulo 256: 158, less 11 for each '#'
    CMPI R1, 114            ; four alive, itself included: it stays as it is
    JZ keep
    LDI R2, 46
    CMPI R1, 125            ; three alive: it lives
    JNZ keep
    LDI R2, 35
    JMP keep

generation:
    LDI R1, 0
row:
    STM R1, y
    LDM R2, board
    MOV R0, R1
    ADD R0, R2
    STM R0, here_row
    ADDI R0, 128
    STM R0, new_row
    MOV R0, R1
    CMPI R0, 0
    JNZ above
    LDI R0, 20
above:
    SUBI R0, 1
    ADD R0, R2
    STM R0, above_row
    ADDI R1, 1
    CMPI R1, 20
    JNZ below
    LDI R1, 0
below:
    ADD R1, R2
    STM R1, below_row
    LDI R3, 254             ; two columns off the board, which only fill the sums
    LDI R0, 39
    JMP aim

next_column:
    ADDI R3, 1
    MOV R0, R3
    ADDI R0, 1
    CMPI R3, 40
    JZ next_row
    CMPI R0, 40
    JNZ aim
    LDI R0, 0
aim:
    STM R3, new_column
    STM R0, above_column
    STM R0, here_column
    STM R0, below_column
    JMP column

next_row:
    LDM R1, y
    ADDI R1, 1
    CMPI R1, 20
    JNZ row
    LDM R0, board           ; the two boards are 128 pages apart
    ADDI R0, 128
    STM R0, board
    SYS 4                   ; RENDER
    LDI R0, 60
    SYS 5                   ; SLEEP
    LDM R0, left
    SUBI R0, 1
    STM R0, left
    CMPI R0, 0
    JNZ generation
    HLT

board:      .byte 0x10
y:          .byte 0
centre:     .byte 0
last_one:   .byte 0
last_two:   .byte 0
all_three:  .byte 0
left:       .byte 200

; Names for the rewritten bytes.
.org 0x0205
new_column:
.org 0x0206
new_row:
.org 0x020c
above_column:
.org 0x020d
above_row:
.org 0x0210
here_column:
.org 0x0211
here_row:
.org 0x0214
below_column:
.org 0x0215
below_row:

.org 0x1000
    .string "........................................"
.org 0x1100
    .string "..#....................................."
.org 0x1200
    .string "...#...................................."
.org 0x1300
    .string ".###...................................."
.org 0x1400
    .string "........................................"
.org 0x1500
    .string "........................................"
.org 0x1600
    .string "........................................"
.org 0x1700
    .string "........................................"
.org 0x1800
    .string "........................................"
.org 0x1900
    .string "......................##................"
.org 0x1a00
    .string ".....................##................."
.org 0x1b00
    .string "......................#................."
.org 0x1c00
    .string "........................................"
.org 0x1d00
    .string "........................................"
.org 0x1e00
    .string "........................................"
.org 0x1f00
    .string "........................................"
.org 0x2000
    .string "........................................"
.org 0x2100
    .string "........................................"
.org 0x2200
    .string "........................................"
.org 0x2300
    .string "........................................"
