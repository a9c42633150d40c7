; Prints a greeting. The console takes eight bytes at a time, so the text and its line feed fill two words.
.init main
.string text "Hello, Nabla VM"
.int8 newline 10

<main:
    lsh r0 $2561 $48        ; 0A 01 in the top two bytes: write r11 to the output
    ldw r11 $0(gs)
    mov r10 r0              ; a value in r10 is a device command
    ldw r11 $8(gs)
    mov r10 r0
>
