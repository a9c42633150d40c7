; Sorts 1200 pseudo-random words on the global stack by insertion, again and again, and prints a checksum of
; the results.
.init main

<main:
    mov r5 $1               ; the generator's state
    mov r6 $0               ; the checksum
    mov r7 $700             ; rounds left
    mov r8 $9600            ; the array's size in bytes
round:
    call fill
    call sort
    call drain
    sub r7 r7 $1
    bgt r7 r15 round
    mov r0 r6
    call print
>

<fill:
    mov r1 $1103515245
    mov r2 $2147483647
next:
    mul r5 r5 r1
    add r5 r5 $12345
    and r5 r5 r2
    pushw gs r5
    size r0 gs
    blt r0 r8 next
>

<sort:
    mov r0 $8
outer:
    ldw r1 r0(gs)           ; the word to insert
    mov r2 r0               ; the hole
inner:
    sub r3 r2 $8
    ldw r4 r3(gs)
    blte r4 r1 place
    stw r2(gs) r4
    mov r2 r3
    bgt r2 r15 inner
place:
    stw r2(gs) r1
    add r0 r0 $8
    blt r0 r8 outer
>

; Empties the array into the checksum, which depends on the order.
<drain:
    mov r2 $2147483647
next:
    popw r1 gs
    mul r6 r6 $31
    add r6 r6 r1
    and r6 r6 r2
    size r0 gs
    bgt r0 r15 next
>

; Prints r0, which must not be negative, right-aligned in 15 columns. Changes r0 to r4 and r11.
<print:
    mov r1 $32
    mov r2 $15
    mov r3 $0
blank:
    push ls r1
    sub r2 r2 $1
    bgt r2 r3 blank
    mov r1 $10
    push ls r1
    mov r2 $15
digit:
    div r4 r0 $10
    mul r1 r4 $10
    sub r1 r0 r1
    add r1 r1 $48
    sub r2 r2 $1
    stb r2(ls) r1
    mov r0 r4
    bne r0 r3 digit
    lsh r1 $2561 $48        ; 0A 01: write r11 to the output
    ldw r11 $0(ls)
    mov r10 r1
    ldw r11 $8(ls)
    mov r10 r1
>
