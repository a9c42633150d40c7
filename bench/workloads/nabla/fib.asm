; The naive recursive Fibonacci function: calls, returns and the local stack.
.init main

<main:
    mov r0 $38
    call fib
    call print
>

; r0 = fib(r0). Changes r1.
<fib:
    mov r1 $2
    blt r0 r1 done
    pushw ls r0
    sub r0 r0 $1
    call fib
    popw r1 ls
    pushw ls r0
    sub r0 r1 $2
    call fib
    popw r1 ls
    add r0 r0 r1
done:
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
