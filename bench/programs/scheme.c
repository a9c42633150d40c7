/* A small Scheme: a reader, a compiler to bytecode, a virtual machine with closures and tail calls, builtins behind
   function pointers, and a copying collector. It runs the script at the end of this file. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A value's low bits tell its kind: 1 for an integer, 00 for an object's place in the heap, 10 for the rest. */
typedef int value;
enum { NIL = 2, FALSE = 6, TRUE = 10, FIRST_BUILTIN = 16, FIRST_SYMBOL = 128 };
enum kind { PAIR, VECTOR, FRAME, CLOSURE, STRING, REAL, MOVED };
enum { HEAP = 60000, STACK = 8000, MAX_SYMBOLS = 256, MAX_CODE = 8000, MAX_CONSTANTS = 128 };

#define INTEGER(n) ((value)((unsigned)(n) << 1 | 1))
#define NUMBER(v) ((v) >> 1)
#define TRUTH(c) ((c) ? TRUE : FALSE)
#define HEADER(v) heap[(v) >> 2]
#define FIELD(v, k) heap[((v) >> 2) + 1 + (k)]
#define LENGTH(v) (HEADER(v) >> 3)
#define IS(v, kind) (((v) & 3) == 0 && (HEADER(v) & 7) == (kind))
#define IS_SYMBOL(v) (((v) & 3) == 2 && (v) >> 2 >= FIRST_SYMBOL)
#define SYMBOL(v) (((v) >> 2) - FIRST_SYMBOL)
#define CAR(v) FIELD(v, 0)
#define CDR(v) FIELD(v, 1)
#define TEXT(v) ((char *)&FIELD(v, 0))

static value spaces[2][HEAP], *heap = spaces[0], stack[STACK], *top = stack;
static value globals[MAX_SYMBOLS], constants[MAX_CONSTANTS];
static char *names[MAX_SYMBOLS];
static int used, symbol_count, constant_count;

static void fail(const char *why) { printf("error: %s\n", why), exit(1); }

/* ---- The heap. Whatever must outlive an allocation stands on the stack, in a global or in a constant. */

static value move(value *from, value v) {
    if (v & 3) return v;
    value *old = from + (v >> 2);
    if ((old[0] & 7) != MOVED) {
        int words = 1 + (old[0] >> 3);
        for (int i = 0; i < words; i++) heap[used + i] = old[i];
        old[0] = used << 3 | MOVED, used += words;
    }
    return old[0] >> 3 << 2;
}

static void collect(void) {
    value *from = heap;
    heap = spaces[heap == spaces[0]], used = 0;
    for (value *at = stack; at < top; at++) *at = move(from, *at);
    for (int i = 0; i < symbol_count; i++) globals[i] = move(from, globals[i]);
    for (int i = 0; i < constant_count; i++) constants[i] = move(from, constants[i]);
    for (int at = 0; at < used; at += 1 + (heap[at] >> 3))
        if ((heap[at] & 7) < STRING)
            for (int i = heap[at] >> 3; i; i--) heap[at + i] = move(from, heap[at + i]);
}

static value allocate(enum kind kind, int words) {
    if (used + words >= HEAP) collect();
    if (used + words >= HEAP) fail("out of memory");
    heap[used] = words << 3 | kind, used += words + 1;
    return (used - words - 1) << 2;
}

static value cons(value car, value cdr) {
    *top++ = car, *top++ = cdr;
    value pair = allocate(PAIR, 2);
    CDR(pair) = *--top, CAR(pair) = *--top;
    return pair;
}

static value string(const char *text) {
    value v = allocate(STRING, strlen(text) / 4 + 1);
    strcpy(TEXT(v), text);
    return v;
}

static value real(double number) {
    value v = allocate(REAL, 2);
    memcpy(TEXT(v), &number, sizeof number);
    return v;
}

static double as_real(value v) {
    double number;
    if (v & 1) return NUMBER(v);
    if (!IS(v, REAL)) fail("not a number");
    memcpy(&number, TEXT(v), sizeof number);
    return number;
}

static value intern(const char *name) {
    int i = 0;
    while (i < symbol_count && strcmp(names[i], name)) i++;
    if (i == symbol_count) names[i] = strdup(name), globals[symbol_count++] = NIL;
    return (FIRST_SYMBOL + i) << 2 | 2;
}

/* ---- Builtins */

static const char *text_of(value v) { return IS(v, STRING) ? TEXT(v) : (fail("not a string"), ""); }

static int same(value a, value b) {
    if (a == b || (a | b) & 3) return a == b;
    if (IS(a, PAIR)) return IS(b, PAIR) && same(CAR(a), CAR(b)) && same(CDR(a), CDR(b));
    return IS(a, STRING) && IS(b, STRING) && !strcmp(TEXT(a), TEXT(b));
}

#define BUILTIN(name) static value name(value *arguments, int count)
BUILTIN(equal) { return TRUTH(same(arguments[0], arguments[1])); }
BUILTIN(is_symbol) { return TRUTH(IS_SYMBOL(arguments[0])); }
BUILTIN(is_number) { return TRUTH(arguments[0] & 1 || IS(arguments[0], REAL)); }
BUILTIN(divide) { return real(as_real(arguments[0]) / as_real(arguments[1])); }
BUILTIN(whole) { return INTEGER((int)as_real(arguments[0])); }
BUILTIN(absolute) { return INTEGER(abs(NUMBER(arguments[0]))); }
BUILTIN(string_length) { return INTEGER(strlen(text_of(arguments[0]))); }
BUILTIN(string_less) { return TRUTH(strcmp(text_of(arguments[0]), text_of(arguments[1])) < 0); }
BUILTIN(symbol_to_string) { return string(names[SYMBOL(arguments[0])]); }

BUILTIN(list) {
    value result = NIL;
    while (count--) result = cons(arguments[count], result);
    return result;
}

BUILTIN(length) {
    int n = 0;
    for (value v = arguments[0]; v != NIL; v = CDR(v)) n++;
    return INTEGER(n);
}

BUILTIN(assoc) {
    for (value v = arguments[1]; v != NIL; v = CDR(v))
        if (same(CAR(CAR(v)), arguments[0])) return CAR(v);
    return FALSE;
}

BUILTIN(make_vector) {
    value v = allocate(VECTOR, NUMBER(arguments[0]));
    for (int i = 0; i < LENGTH(v); i++) FIELD(v, i) = arguments[1];
    return v;
}

BUILTIN(number_to_string) {
    char text[32];
    if (arguments[0] & 1) snprintf(text, sizeof text, "%d", NUMBER(arguments[0]));
    else snprintf(text, sizeof text, "%.4f", as_real(arguments[0]));
    return string(text);
}

BUILTIN(string_append) {
    char text[256] = "";
    for (int i = 0; i < count; i++) strncat(text, text_of(arguments[i]), sizeof text - 1 - strlen(text));
    return string(text);
}

BUILTIN(string_hash) {
    unsigned hash = 2166136261u;
    for (const char *at = text_of(arguments[0]); *at; at++) hash = (hash ^ *at) * 16777619;
    return INTEGER(hash >> 8);
}

static const struct { const char *name; value (*run)(value *, int); } builtins[] = {
    {"equal?", equal}, {"symbol?", is_symbol}, {"number?", is_number}, {"/", divide}, {"truncate", whole},
    {"abs", absolute}, {"string-length", string_length}, {"string<?", string_less}, {"list", list},
    {"symbol->string", symbol_to_string}, {"length", length}, {"assoc", assoc}, {"make-vector", make_vector},
    {"number->string", number_to_string}, {"string-append", string_append}, {"string-hash", string_hash},
};

/* ---- The reader. The script's trees fit the heap, so nothing moves until it runs. */

static const char *cursor;

static int peek(void) {
    while (isspace(*cursor)) cursor++;
    return *cursor;
}

static value parse(void);

static value parse_list(void) {
    if (peek() == ')') return cursor++, NIL;
    value first = parse();
    return cons(first, parse_list());
}

static value parse(void) {
    char word[64], *end;
    int size = 0;
    if (peek() == '(') return cursor++, parse_list();
    if (*cursor == '\'') return cursor++, cons(intern("quote"), cons(parse(), NIL));
    while (*cursor && !strchr("() ", *cursor)) word[size++] = *cursor++;
    word[size] = 0;
    if (word[0] == '#') return TRUTH(word[1] == 't');
    double number = strtod(word, &end);
    return *end ? intern(word) : strchr(word, '.') ? real(number) : INTEGER((int)number);
}

/* ---- The compiler */

enum op {
    ADD, SUBTRACT, MULTIPLY, QUOTIENT, REMAINDER, LESS, GREATER, AT_MOST, AT_LEAST, EQUAL, SAME, AND, XOR, SHIFT, NOT,
    CONS, HEAD, TAIL, SET_HEAD, SET_TAIL, IS_NULL, IS_PAIR, VECTOR_REF, VECTOR_SET, VECTOR_LENGTH, PRIMITIVES,
    SMALL, CONSTANT, LOCAL, OUTER, GLOBAL, SET_OUTER, SET_GLOBAL, DROP, JUMP, JUMP_IF_FALSE, LAMBDA, CALL, TAIL_CALL,
    RETURN, STOP
};
static const char *const primitives[PRIMITIVES] = {
    "+", "-", "*", "quotient", "remainder", "<", ">", "<=", ">=", "=", "eq?", "logand", "logxor", "shift", "not",
    "cons", "car", "cdr", "set-car!", "set-cdr!", "null?", "pair?", "vector-ref", "vector-set!", "vector-length",
};

struct scope { value names; struct scope *outer; };
static unsigned char code[MAX_CODE];
static int size;

static void emit(int byte) { code[size++] = byte; }
static int emit_jump(enum op op) { return emit(op), size += 2; }
static void land(int after) { code[after - 2] = size, code[after - 1] = size >> 8; }
static void compile(value x, struct scope *scope, int is_last);

static void compile_constant(value v) {
    int i = 0;
    while (i < constant_count && constants[i] != v) i++;
    if (i == constant_count) constants[constant_count++] = v;
    emit(CONSTANT), emit(i);
}

static void compile_variable(value name, struct scope *scope, int sets) {
    for (int depth = 0; scope; scope = scope->outer, depth++) {
        int slot = 1;
        for (value v = scope->names; v != NIL; v = CDR(v), slot++) {
            if (CAR(v) != name) continue;
            if (sets || depth) emit(sets ? SET_OUTER : OUTER), emit(depth);
            else emit(LOCAL);
            emit(slot);
            return;
        }
    }
    emit(sets ? SET_GLOBAL : GLOBAL), emit(SYMBOL(name));
}

static void compile_body(value body, struct scope *scope, int is_last) {
    for (; CDR(body) != NIL; body = CDR(body)) compile(CAR(body), scope, 0), emit(DROP);
    compile(CAR(body), scope, is_last);
}

static void compile_lambda(value parameters, value body, struct scope *scope) {
    struct scope inner = {parameters, scope};
    int skip = emit_jump(LAMBDA);
    compile_body(body, &inner, 1), emit(RETURN), land(skip);
}

static void compile_clauses(value clauses, struct scope *scope, int is_last) {
    if (clauses == NIL) { compile_constant(FALSE); return; }
    compile(CAR(CAR(clauses)), scope, 0);
    int next = emit_jump(JUMP_IF_FALSE);
    compile_body(CDR(CAR(clauses)), scope, is_last);
    int end = emit_jump(JUMP);
    land(next), compile_clauses(CDR(clauses), scope, is_last), land(end);
}

static void compile(value x, struct scope *scope, int is_last) {
    if (IS_SYMBOL(x)) { compile_variable(x, scope, 0); return; }
    if (x & 1 && abs(NUMBER(x)) < 128) { emit(SMALL), emit(NUMBER(x)); return; }
    if (!IS(x, PAIR)) { compile_constant(x); return; }
    const char *form = IS_SYMBOL(CAR(x)) ? names[SYMBOL(CAR(x))] : "";
    value rest = CDR(x);
    if (!strcmp(form, "quote")) compile_constant(CAR(rest));
    else if (!strcmp(form, "lambda")) compile_lambda(CAR(rest), CDR(rest), scope);
    else if (!strcmp(form, "cond")) compile_clauses(rest, scope, is_last);
    else if (!strcmp(form, "set!")) compile(CAR(CDR(rest)), scope, 0), compile_variable(CAR(rest), scope, 1);
    else if (!strcmp(form, "define")) {
        compile_lambda(CDR(CAR(rest)), CDR(rest), scope), compile_variable(CAR(CAR(rest)), NULL, 1);
    } else if (!strcmp(form, "while")) {
        int start = size;
        compile(CAR(rest), scope, 0);
        int out = emit_jump(JUMP_IF_FALSE);
        compile_body(CDR(rest), scope, 0), emit(DROP), emit(JUMP), emit(start), emit(start >> 8);
        land(out), compile_constant(NIL);
    } else if (!strcmp(form, "let")) {
        value parameters = NIL, arguments = NIL;
        for (value v = CAR(rest); v != NIL; v = CDR(v))
            parameters = cons(CAR(CAR(v)), parameters), arguments = cons(CAR(CDR(CAR(v))), arguments);
        compile(cons(cons(intern("lambda"), cons(parameters, CDR(rest))), arguments), scope, is_last);
    } else {
        int count = 0, op = 0;
        for (; rest != NIL; rest = CDR(rest)) compile(CAR(rest), scope, 0), count++;
        while (op < PRIMITIVES && strcmp(form, primitives[op])) op++;
        if (op < PRIMITIVES) emit(op);
        else compile(CAR(x), scope, 0), emit(is_last ? TAIL_CALL : CALL), emit(count);
    }
}

/* ---- The virtual machine. The stack's first cell is the frame of the running function. */

#define FRAME_NOW stack[0]
#define TARGET (code + (pc[0] | pc[1] << 8))
#define BINARY(result) b = *--sp, a = sp[-1], top = sp, a = (result), sp[-1] = a; break
#define ARITHMETIC(op) BINARY(a & b & 1 ? INTEGER(NUMBER(a) op NUMBER(b)) : real(as_real(a) op as_real(b)))
#define ORDER(op) BINARY(TRUTH(a & b & 1 ? a op b : as_real(a) op as_real(b)))
#define EXPECT(v, kind) if (!IS(v, kind)) fail("not a " #kind)

static value *element(value vector, value index) {
    EXPECT(vector, VECTOR);
    if ((unsigned)NUMBER(index) >= (unsigned)LENGTH(vector)) fail("no such element");
    return &FIELD(vector, NUMBER(index));
}

static value run(const unsigned char *pc) {
    value *sp = stack + 1, a, b;
    for (FRAME_NOW = NIL;;) {
        int op = *pc++, count;
        switch (op) {
        case ADD: ARITHMETIC(+);
        case SUBTRACT: ARITHMETIC(-);
        case MULTIPLY: ARITHMETIC(*);
        case QUOTIENT: BINARY(INTEGER(NUMBER(a) / NUMBER(b)));
        case REMAINDER: BINARY(INTEGER(NUMBER(a) % NUMBER(b)));
        case LESS: ORDER(<);
        case GREATER: ORDER(>);
        case AT_MOST: ORDER(<=);
        case AT_LEAST: ORDER(>=);
        case EQUAL: ORDER(==);
        case SAME: BINARY(TRUTH(a == b));
        case AND: BINARY(a & b);
        case XOR: BINARY((a ^ b) | 1);
        case SHIFT: BINARY(INTEGER(b < 0 ? NUMBER(a) >> -NUMBER(b) : NUMBER(a) << NUMBER(b)));
        case CONS: BINARY(cons(a, b));
        case VECTOR_REF: BINARY(*element(a, b));
        case NOT: sp[-1] = TRUTH(sp[-1] == FALSE); break;
        case HEAD: EXPECT(sp[-1], PAIR); sp[-1] = CAR(sp[-1]); break;
        case TAIL: EXPECT(sp[-1], PAIR); sp[-1] = CDR(sp[-1]); break;
        case SET_HEAD: EXPECT(sp[-2], PAIR); sp--, CAR(sp[-1]) = sp[0]; break;
        case SET_TAIL: EXPECT(sp[-2], PAIR); sp--, CDR(sp[-1]) = sp[0]; break;
        case IS_NULL: sp[-1] = TRUTH(sp[-1] == NIL); break;
        case IS_PAIR: sp[-1] = TRUTH(IS(sp[-1], PAIR)); break;
        case VECTOR_SET: sp -= 2, *element(sp[-1], sp[0]) = sp[1]; break;
        case VECTOR_LENGTH: EXPECT(sp[-1], VECTOR); sp[-1] = INTEGER(LENGTH(sp[-1])); break;
        case SMALL: *sp++ = INTEGER((signed char)*pc++); break;
        case CONSTANT: *sp++ = constants[*pc++]; break;
        case LOCAL: *sp++ = FIELD(FRAME_NOW, *pc++); break;
        case GLOBAL: *sp++ = globals[*pc++]; break;
        case SET_GLOBAL: globals[*pc++] = sp[-1]; break;
        case OUTER:
        case SET_OUTER:
            for (a = FRAME_NOW, count = *pc++; count; count--) a = FIELD(a, 0);
            if (op == OUTER) *sp++ = FIELD(a, *pc++);
            else FIELD(a, *pc++) = sp[-1];
            break;
        case DROP: sp--; break;
        case JUMP: pc = TARGET; break;
        case JUMP_IF_FALSE: pc = *--sp == FALSE ? TARGET : pc + 2; break;
        case LAMBDA:
            top = sp, a = allocate(CLOSURE, 2);
            FIELD(a, 0) = FRAME_NOW, FIELD(a, 1) = INTEGER(pc + 2 - code), *sp++ = a, pc = TARGET;
            break;
        case CALL:
        case TAIL_CALL:
            count = *pc++, top = sp;
            if ((sp[-1] & 3) == 2 && sp[-1] >> 2 >= FIRST_BUILTIN && !IS_SYMBOL(sp[-1])) {
                a = builtins[(sp[-1] >> 2) - FIRST_BUILTIN].run(sp - 1 - count, count);
                sp -= count, sp[-1] = a;
                break;
            }
            EXPECT(sp[-1], CLOSURE);
            if (sp > stack + STACK - 64) fail("too deep");
            a = allocate(FRAME, count + 1), b = *--sp, FIELD(a, 0) = FIELD(b, 0);
            for (; count; count--) FIELD(a, count) = *--sp;
            if (op == CALL) *sp++ = FRAME_NOW, *sp++ = INTEGER(pc - code);
            FRAME_NOW = a, pc = code + NUMBER(FIELD(b, 1));
            break;
        case RETURN: sp -= 2, pc = code + NUMBER(sp[0]), FRAME_NOW = sp[-1], sp[-1] = sp[1]; break;
        case STOP: return sp[-1];
        default: fail("bad code");
        }
    }
}

static const char script[] =
    "(set! seed 1) "
    "(define (random) (set! seed (remainder (+ (* seed 75) 74) 65537))) "
    "(define (map f l) (cond ((null? l) l) (#t (cons (f (car l)) (map f (cdr l)))))) "
    "(define (fold f sum l) (cond ((null? l) sum) (#t (fold f (f sum (car l)) (cdr l))))) "
    "(define (randoms n) (cond ((= n 0) '()) (#t (cons (random) (randoms (- n 1)))))) "
    "(define (mix sum n) (logand (logxor (+ (* sum 31) n) (shift sum -7)) 1048575)) "
    "(define (alternate l) (cond ((null? l) l) ((null? (cdr l)) l) (#t (cons (car l) (alternate (cdr (cdr l))))))) "
    "(define (merge less a b) (cond ((null? a) b) ((null? b) a) "
    "  ((less (car b) (car a)) (cons (car b) (merge less a (cdr b)))) (#t (cons (car a) (merge less (cdr a) b))))) "
    "(define (sort less l) (cond ((null? (cdr l)) l) "
    "  (#t (merge less (sort less (alternate l)) (sort less (alternate (cdr l))))))) "
    "(define (primes n) (let ((marks (make-vector n #t)) (i 2) (j 0) (count 0)) "
    "  (while (< i (vector-length marks)) "
    "    (cond ((vector-ref marks i) (set! count (+ count 1)) (set! j (* i i)) "
    "      (while (< j n) (vector-set! marks j #f) (set! j (+ j i))))) "
    "    (set! i (+ i 1))) count)) "
    "(define (safe? row distance placed) (cond ((null? placed) #t) ((= row (car placed)) #f) "
    "  ((= distance (abs (- row (car placed)))) #f) (#t (safe? row (+ distance 1) (cdr placed))))) "
    "(define (queens n row placed) (cond ((>= (length placed) n) 1) ((> row n) 0) "
    "  (#t (+ (queens n (+ row 1) placed) (cond ((safe? row 1 placed) (queens n 1 (cons row placed))) (#t 0)))))) "
    "(define (derive e) (cond ((number? e) 0) ((symbol? e) (cond ((eq? e 'x) 1) (#t 0))) "
    "  ((equal? (car e) 'sum) (cons 'sum (map derive (cdr e)))) "
    "  (#t (let ((a (car (cdr e))) (b (car (cdr (cdr e))))) "
    "    (list 'sum (list 'product (derive a) b) (list 'product a (derive b))))))) "
    "(define (leaves e) (cond ((not (pair? e)) 1) (#t (+ (leaves (car e)) (leaves (cdr e)))))) "
    "(define (tally table n) (let ((key (string-append (symbol->string 'key) (number->string (quotient n 4000))))) "
    "  (let ((row (assoc key table))) "
    "    (cond (row (set-cdr! row (+ (cdr row) 1)) table) (#t (cons (cons key 1) table)))))) "
    "(define (key row) (car row)) "
    "(define (root x guess n) (cond ((<= n 0) guess) (#t (root x (* 0.5 (+ guess (/ x guess))) (- n 1))))) "
    "(define (round sum) (let ((numbers (randoms 120))) "
    "  (set! sum (fold mix sum (sort (lambda (a b) (< a b)) numbers))) "
    "  (set! sum (fold mix sum (map string-hash (sort string<? (map key (fold tally '() numbers)))))) "
    "  (set! sum (mix sum (leaves (derive (derive (derive '(sum (product x (product x y)) (product 3 x) 5))))))) "
    "  (set! sum (mix sum (truncate (* 100 (root (random) 1.0 40))))) "
    "  (mix (mix sum (queens 5 1 '())) (primes (+ 500 (logand sum 63)))))) "
    "(let ((sum 0)) (while (> rounds 0) (set! sum (round sum)) (set! rounds (- rounds 1))) sum)";

int main(void) {
    int rounds;
    scanf("%d", &rounds);
    for (int i = 0; i < sizeof builtins / sizeof *builtins; i++)
        globals[SYMBOL(intern(builtins[i].name))] = (FIRST_BUILTIN + i) << 2 | 2;
    globals[SYMBOL(intern("rounds"))] = INTEGER(rounds);
    cursor = script;
    while (compile(parse(), NULL, 0), peek()) emit(DROP);
    emit(STOP);
    printf("%d\n", NUMBER(run(code)));
}
