namespace KarmaJit.Bench.Yardstick;

/// <summary>
/// Turns a lowered program back into C, so that <c>gcc -O2</c> shows what the same Karma code can cost. It is a
/// yardstick and no engine: it checks addresses, but trusts labels and return addresses and ignores writes into code.
/// </summary>
internal sealed class CSource
{
    private static readonly string[] Registers = [.. Enumerable.Range(0, 15).Select(number => $"r{number}")];

    // The lowering's scratch registers hold nothing across a call.
    private static readonly string[] Shared = [.. Registers.Except(["r9", "r10", "r11"])];

    // A function hands these on even if it never names them.
    private static readonly string[] Passed = ["r0", "r1", "r2", "r3", "r4", "r5", "r12", "r14"];

    private readonly Listing _listing;
    private readonly SortedSet<int> _labelled;
    private readonly SortedSet<int> _enteredFromOutside;
    private readonly SortedSet<int> _inTables;

    private CSource(Listing listing)
    {
        _listing = listing;
        _labelled = [.. listing.Labels.Values.Where(cell => cell < listing.Code.Count)];
        _inTables = [.. listing.Data.Select(word => (int)word).Where(_labelled.Contains)];
        _enteredFromOutside =
        [
            .. from line in listing.Code
               where line.Name is ['j', ..] or "calli" or "la"
               let to = listing.Labels[line.Operands[^1]]
               where line.Name == "la" || listing.Code[to].Function != line.Function
               select to,
        ];
    }

    public static string Of(string karmaSource) => new CSource(new Listing(karmaSource)).Write();

    private string Write()
    {
        Line[][] functions = [.. _listing.Code.GroupBy(line => line.Function, (_, lines) => lines.ToArray())];
        var entries = _enteredFromOutside.Union(_inTables).Order()
            .Select(to => $"[{to}] = f{_listing.Code[to].Function}, ");
        return $$"""
            #include <math.h>
            #include <stdio.h>
            #include <stdlib.h>
            #include <string.h>
            typedef unsigned u; typedef unsigned long long w;
            extern u memory[];
            static u {{string.Join(", ", Shared.Select(register => "g" + register))}};
            static inline u *at(u a) { if (a >> 20) __builtin_trap(); return memory + a; }
            static inline double real(u lo, u hi) { w b = (w)hi << 32 | lo; double d; memcpy(&d, &b, 8); return d; }
            static inline w bits(double d) { w b; memcpy(&b, &d, 8); return b; }
            extern void (*const entries[])(u);

            {{string.Join('\n', functions.Select(lines => $"static void f{lines[0].Cell}(u);"))}}
            {{string.Join('\n', functions.Select(Function))}}
            void (*const entries[])(u) = { {{string.Concat(entries)}}};
            u memory[1 << 20] = { [{{_listing.Code.Count}}] = {{string.Join(", ", _listing.Data)}} };
            int main(void) { gr14 = 0xfffff; {{_listing.Enter(_listing.Entry)}}; }

            """;
    }

    private string Function(Line[] lines)
    {
        (int first, int last) = (lines[0].Cell, lines[^1].Cell);
        string[] used = [.. Shared.Intersect([.. Passed, .. lines.SelectMany(line => line.Operands)])];
        string save = string.Join(' ', used.Select(register => $"g{register} = {register};"));
        string load = string.Join(' ', used.Select(register => $"{register} = g{register};"));
        var statements = new Statements(_listing, Cases(_inTables.GetViewBetween(first, last)), save, load);
        var body = lines.Select(line =>
            $"{(_labelled.Contains(line.Cell) ? $"L{line.Cell}:" : "")} {statements.Of(line)}");
        return $$"""
            static void f{{first}}(u from) { u {{string.Join(", ", Registers)}}, x, y; w t; {{load}}
            switch (from) { {{Cases(_enteredFromOutside.GetViewBetween(first, last).Except([first]))}}}
            {{string.Join('\n', body)}}
            {{(last + 1 < _listing.Code.Count ? $"{save} return {_listing.Enter(last + 1)}; " : "")}}}
            """;
    }

    private static string Cases(IEnumerable<int> cells) =>
        string.Concat(cells.Select(to => $"case {to}: goto L{to}; "));
}
