; Runs the RC4 generator from the identity permutation, and prints a letter for the sum of every 2^22 bytes.
; Every table access rewrites an operand, and so does every return from the subroutine.
.org 0x0200
start:
    JMP fill

; Leaves the next byte in R0. R2 and R3 are RC4's i and j. The addresses of the rewritten bytes are named at the end.
generate:
    ADDI R2, 1              ; at 0x0203
    STM R2, load_i
    STM R2, store_i
    LDM R0, 0x4000          ; at 0x020e
    ADD R3, R0
    STM R3, load_j
    STM R3, store_j
    LDM R1, 0x4000          ; at 0x021d
    STM R1, 0x4000
    STM R0, 0x4000
    ADD R0, R1
    STM R0, load_sum
    LDM R0, 0x4000          ; at 0x0230
    JMP 0x0300              ; at 0x0234

fill:
    STM R2, store_fill      ; at 0x0237
    STM R2, 0x4000
    ADDI R2, 1
    CMPI R2, 0
    JNZ fill
pair:
    LDI R0, 0x00
    STM R0, return
    JMP generate

.org 0x0300
    LDM R1, sum
    ADD R1, R0
    STM R1, sum
    LDI R0, 0x20
    STM R0, return
    JMP generate

.org 0x0320
    LDM R1, sum
    ADD R1, R0
    STM R1, sum
    CMPI R2, 0
    JNZ pair
    LDM R0, rounds
    ADDI R0, 1
    STM R0, rounds
    CMPI R0, 0
    JNZ pair
    LDM R0, laps
    ADDI R0, 4
    STM R0, laps
    CMPI R0, 0
    JNZ pair

    LDI R0, 97              ; 'a' plus the sum modulo 26
spell:
    CMPI R1, 0
    JZ show
    SUBI R1, 1
    ADDI R0, 1
    CMPI R0, 123
    JNZ spell
    LDI R0, 97
    JMP spell
show:
    SYS 0
    LDM R0, letters
    SUBI R0, 1
    STM R0, letters
    CMPI R0, 0
    JNZ pair
    LDI R0, 10
    SYS 0
    HLT

sum:        .byte 0
rounds:     .byte 0
laps:       .byte 0
letters:    .byte 12

.org 0x0210
load_i:
.org 0x021f
load_j:
.org 0x0223
store_i:
.org 0x0227
store_j:
.org 0x0232
load_sum:
.org 0x0235
return:
.org 0x023d
store_fill:
