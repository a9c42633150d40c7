; Prints the first ten primes. A generator finds them in one context, and a second context prints them.
.init main
.int64 mailbox 0            ; 0 when empty; -1 when there is no more to come

<main:
    pcall printer
    mov r5 $10
more:
    call next_prime
    call send
    sub r5 r5 $1
    bgt r5 r15 more         ; r15 stays 0
    mov r0 $-1
    call send
>

; Each call gives the next prime in r0. The primes so far stay on the local stack, which yield keeps.
<next_prime:
    mov r0 $2
found:
    pushw ls r0
    yield
    size r2 ls
    sub r1 r2 $8
    ldw r0 r1(ls)
candidate:
    add r0 r0 $1
    mov r1 $0
divisor:
    beq r1 r2 found
    ldw r3 r1(ls)
    div r4 r0 r3
    mul r4 r4 r3
    beq r4 r0 candidate
    add r1 r1 $8
    jmp divisor
>

<send:
wait:
    ldw r1 $0(gs)
    bne r1 r15 wait
    stw $0(gs) r0
>

<printer:
wait:
    ldw r0 $0(gs)
    beq r0 r15 wait
    blt r0 r15 done
    stw $0(gs) r15
    call print
    jmp wait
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
