; Copies a line of keys to the output, with an exclamation mark before its end.
start:
    SYS 6               ; KEY
    CMPI R0, 10
    JZ finish
    SYS 0               ; PUTC
    JMP start
finish:
    LDI R0, 0x00
    LDI R1, 0x03
    SYS 1               ; PRINTS, from 0x0300
    HLT

.org 0x0300
    .string "!\n"
