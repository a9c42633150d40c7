namespace KarmaJit.Bench.Tiny;

/// <summary>Writes a Tiny program as plain C, which checks no indices.</summary>
internal sealed class TwinWriter(TinyProgram program)
{
    private int _temporaries;

    public string Write() => string.Join('\n',
    [
        "#include <stdio.h>",
        "typedef unsigned u32;",
        .. program.Functions.Values.Select(function => Heading(function) + ";"),
        $"static void *const functions[] = {{0, {List(program.Functions.Keys.Select(name => "f_" + name))}}};",
        .. program.Globals.Select(global => $"static u32 g_{global.Key} = {global.Value}u;"),
        .. program.Arrays.Select(
            array => $"static u32 a_{array.Key}[{array.Value.Size}] = {{{Contents(array.Value)}}};"),
        """static u32 input(void) { u32 n; return scanf("%u", &n) == 1 ? n : 0; }""",
        .. program.Functions.Values.Select(Definition),
        "int main(void) { f_main(); return 0; }\n",
    ]);

    private static string List(IEnumerable<string> items) => string.Join(", ", items);

    private static string Heading(Function function)
    {
        string parameters = List(function.Parameters.Select(name => "u32 l_" + name).DefaultIfEmpty("void"));
        return $"static u32 f_{function.Name}({parameters})";
    }

    private string Contents(TinyArray array) => List(array.Contents.Select(Expression).DefaultIfEmpty("0"));

    private string Definition(Function function)
    {
        _temporaries = 0;
        string body = Statement(function.Body);
        string[] names =
            [.. function.Locals.Select(name => "l_" + name), .. Enumerable.Range(0, _temporaries).Select(i => $"t{i}")];
        return $"{Heading(function)} {{\n{string.Concat(names.Select(name => $"u32 {name};\n"))}{body}}}";
    }

    private string Statement(Node node) => node switch
    {
        { Kind: Kind.Block } => string.Concat(node.Parts.Select(Statement)),
        { Kind: Kind.If, Parts: [var test, var then, var otherwise] } =>
            $"if ({Expression(test)}) {{\n{Statement(then)}}} else {{\n{Statement(otherwise)}}}\n",
        { Kind: Kind.Loop, Parts: [var test, var body, var advance] } =>
            $"for (; {Expression(test)}; {Expression(advance)}) {{\n{Statement(body)}}}\n",
        { Kind: Kind.Break } => "break;\n",
        { Kind: Kind.Continue } => "continue;\n",
        { Kind: Kind.Return } => $"return {Expression(node.Parts[0])};\n",
        { Kind: Kind.Print } => $"printf(\"%u\\n\", {Expression(node.Parts[0])});\n",
        { Kind: Kind.Discard } => $"{Expression(node.Parts[0])};\n",
        _ => $"{Expression(node)};\n",
    };

    private string Expression(Node node) => node switch
    {
        { Kind: Kind.Number } => $"{node.Value}u",
        { Kind: Kind.Local } => "l_" + node.Name,
        { Kind: Kind.Global } => "g_" + node.Name,
        { Kind: Kind.Function } => $"{program.NumberOf(node.Name)}u",
        { Kind: Kind.Input } => "input()",
        { Kind: Kind.Element } => $"a_{node.Name}[{Expression(node.Parts[0])}]",
        { Kind: Kind.Binary } => InOrder(node.Parts, v => $"(u32)({v[0]} {node.Name.Replace("//", "/")} {v[1]})"),
        { Kind: Kind.Choice, Parts: [var test, var yes, var no] } =>
            $"({Expression(test)} ? {Expression(yes)} : {Expression(no)})",
        { Kind: Kind.Call, Parts: [.. var arguments, { Kind: Kind.Function } callee] } =>
            InOrder(arguments, v => $"f_{callee.Name}({List(v)})"),
        { Kind: Kind.Call } => InOrder(
            node.Parts, v => $"((u32 (*)({List(v[1..].Select(_ => "u32"))}))functions[{v[^1]}])({List(v[..^1])})"),
        { Kind: Kind.Assign, Parts: [{ Kind: Kind.Element } place, var value] } =>
            InOrder([value, place.Parts[0]], v => $"a_{place.Name}[{v[1]}] = {v[0]}"),
        { Kind: Kind.Assign } => $"{Expression(node.Parts[0])} = {Expression(node.Parts[1])}",
        _ => "",
    };

    // C leaves the order of operands open, so they go through temporaries if one of them has effects.
    private string InOrder(Node[] parts, Func<string[], string> form)
    {
        string[] values = [.. parts.Select(Expression)];
        if (parts.Length < 2 || !parts.Any(part => part.HasEffects))
        {
            return $"({form(values)})";
        }

        string[] names = [.. values.Select(_ => $"t{_temporaries++}")];
        return $"({string.Concat(names.Zip(values, (name, value) => $"{name} = {value}, "))}{form(names)})";
    }
}
