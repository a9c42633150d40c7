using System.Globalization;

namespace KarmaJit.Bench.Yardstick;

/// <summary>Writes the instructions of one function as C. The last comparison is held in x and y.</summary>
/// <param name="listing">The program.</param>
/// <param name="cases">The cases of a switch over where a computed jump may land in this function.</param>
/// <param name="save">Copies the function's registers to their globals.</param>
/// <param name="load">Copies them back.</param>
internal sealed class Statements(Listing listing, string cases, string save, string load)
{
    public string Of(Line line)
    {
        (int cell, _, string name, string[] operands) = line;
        string d = operands[0];
        string value = operands is [_, string register, string modifier] ? $"({register} + {modifier})"
            : listing.Labels.TryGetValue(operands[^1], out int address) ? $"{address}"
            : operands[^1];
        return name switch
        {
            "add" or "addi" => Update("+"),
            "sub" or "subi" => Update("-"),
            "and" or "andi" => Update("&"),
            "or" or "ori" => Update("|"),
            "xor" or "xori" => Update("^"),
            "shl" or "shli" => Update("<<"),
            "shr" or "shri" => Update(">>"),
            "not" => $"{d} = ~{d};",
            "mul" => SetPair($"(w){d} * {value}"),
            "div" => $"t = (w){High(d)} << 32 | {d}; {{ u by = {value}; {d} = t / by; {High(d)} = t % by; }}",
            "addd" => UpdateReal("+"),
            "subd" => UpdateReal("-"),
            "muld" => UpdateReal("*"),
            "divd" => UpdateReal("/"),
            "itod" => SetPair($"bits({value})"),
            "dtoi" => $"{d} = floor({Real(operands[1])});",
            "cmp" or "cmpi" => $"x = {d}; y = {value};",
            "cmpd" => $"x = {Real(d)} > {Real(operands[1])}; y = {Real(d)} < {Real(operands[1])};",
            "jeq" => Branch("=="),
            "jne" => Branch("!="),
            "jl" => Branch("<"),
            "jle" => Branch("<="),
            "jg" => Branch(">"),
            "jge" => Branch(">="),
            "jmp" => Jump(),
            "mov" when d == "r15" => $"t = {value}; switch ((u)t) {{ {cases}}} {save} return entries[t](t);",
            "calli" => $"*at(r14--) = {cell + 1}; {save} {listing.Enter(listing.Labels[d])}; {load}",
            "call" => $"t = {value}; *at(r14--) = {cell + 1}; {save} entries[t](t); {load}",
            "ret" => $"at(++r14); {save} return;",
            "mov" or "lc" or "la" => $"{d} = {value};",
            "load" => $"{d} = memory[{value}];",
            "store" => $"memory[{value}] = {d};",
            "loadr" => $"{d} = *at({value});",
            "storer" => $"*at({value}) = {d};",
            "syscall" when value == "0" => "exit(0);",
            "syscall" when value == "104" => $"t = getchar(); {d} = (int)t < 0 ? 0 : t;",
            "syscall" when value == "105" => $"putchar({d});",
            ".word" => "__builtin_trap();",
            _ => throw new BenchException($"the yardstick has no C for '{name} {string.Join(' ', operands)}'"),
        };

        string Update(string sign) => $"{d} {sign}= (u){value};";

        string SetPair(string wide) => $"t = {wide}; {d} = t; {High(d)} = t >> 32;";

        string UpdateReal(string sign) => SetPair($"bits({Real(d)} {sign} {Real(operands[1])})");

        string Branch(string relation) => $"if (x {relation} y) {Jump()}";

        string Jump() => listing.Code[listing.Labels[d]].Function == line.Function
            ? $"goto L{value};"
            : $"{{ {save} return {listing.Enter(listing.Labels[d])}; }}";
    }

    private static string High(string register) => $"r{int.Parse(register[1..], CultureInfo.InvariantCulture) + 1}";

    private static string Real(string register) => $"real({register}, {High(register)})";
}
