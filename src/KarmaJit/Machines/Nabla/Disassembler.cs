using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla;

/// <summary>Writes bytecode as solace. What no plain line would assemble to is written with <c>.raw</c>.</summary>
internal sealed class Disassembler(NablaImage image, SourceMap? map, bool listing, TextWriter writer)
{
    private const string Indent = "    ";

    // The width of a listing's address and word.
    private const int Margin = 26;

    private readonly Dictionary<uint, string> _functions = [];
    private readonly Dictionary<uint, string> _labels = [];

    public void Write()
    {
        ChooseNames();
        WriteLine($"{Syntax.Init} {NameOf(image.EntryFunction)}");
        int offset = 0;
        foreach ((int index, Constant constant) in image.Constants.Index())
        {
            WriteLine(
                TextOf(constant, $"c{index}") ?? $"{Syntax.Raw} {Convert.ToHexStringLower(constant.Encode())}",
                $"${offset}(gs)");
            offset += constant.Bytes.Length;
        }

        for (uint number = 0; number < image.Functions.Length; number++)
        {
            writer.Write('\n');
            Write(image.Functions[number], number);
        }
    }

    private static string? TextOf(Constant constant, string name) => constant.Marker switch
    {
        Constant.StringMarker => TextOfString(constant.Bytes) is { } text ? $"{Syntax.String} {name} \"{text}\"" : null,
        Constant.DoubleMarker
            when BinaryPrimitives.ReadDoubleBigEndian(constant.Bytes) is var value && double.IsFinite(value) =>
            $"{Syntax.Double} {name} {value.ToString("R", CultureInfo.InvariantCulture)}",
        _ when constant.Kind == Constant.IntegerMarker =>
            $"{Syntax.Integers[constant.Marker - Constant.IntegerMarker]} {name} "
            + new System.Numerics.BigInteger(constant.Bytes, isBigEndian: true).ToString(CultureInfo.InvariantCulture),
        _ => null,
    };

    // A quote followed by a semicolon would end the string.
    private static string? TextOfString(byte[] bytes) =>
        bytes.Length > 0 && Utf8.IsValid(bytes) && Encoding.UTF8.GetString(bytes) is var text
        && Characters.Printable(text) == text && !(text.Contains('"') && text.Contains(';'))
            ? text
            : null;

    private void ChooseNames()
    {
        foreach ((string name, uint address) in map?.Labels ?? [])
        {
            int qualifier = name.IndexOf(Syntax.Qualifier, StringComparison.Ordinal);
            (qualifier < 0 ? _functions : _labels)[address] = name[(qualifier + 1)..];
        }

        // Only a raw branch can aim where a source has no label, and then a made-up name must not be one of the
        // source's.
        HashSet<string> taken = [.. _labels.Values];
        foreach (Instruction branch in image.Code.Where(
            i => i.Opcode is >= Opcode.Bgt and <= Opcode.Jmp && !_labels.ContainsKey(i.Target)))
        {
            string name = $"L{branch.Target:x4}";
            while (taken.Contains(name))
            {
                name += "_";
            }

            _labels[branch.Target] = name;
        }
    }

    private string NameOf(uint function) =>
        _functions.GetValueOrDefault(image.Functions[function].Start) ?? $"f{function}";

    private void Write(NablaFunction function, uint number)
    {
        WriteLine($"<{NameOf(number)}:");
        for (uint address = function.Start; address < function.End;)
        {
            WriteLabel(address);
            bool isCall = IsCall(function, number, address);
            WriteLine(
                Indent + (isCall ? $"call {NameOf(image.Code[address + 2].Function)}" : TextOf(function, address)),
                Cell(function, address++));
            for (int part = 1; isCall && part < Syntax.CallLength; part++, address++)
            {
                writer.Write(listing ? Cell(function, address) + "\n" : "");
            }
        }

        WriteLabel(function.End);
        WriteLine(">", image.FormatAddress(function.End));
    }

    private bool IsCall(NablaFunction function, uint number, uint address)
    {
        int index = (int)(address - function.Start);
        return address + Syntax.CallLength <= function.End
            && image.Code[address + 2] is { Opcode: Opcode.Call } call
            && function.Body.AsSpan(index).StartsWith(Encoder.EncodeCall(number, index, call.Function))
            && !_labels.ContainsKey(address + 1)
            && !_labels.ContainsKey(address + 2);
    }

    private string TextOf(NablaFunction function, uint address)
    {
        Instruction i = image.Code[address];
        ulong word = function.Body[address - function.Start];
        return i.Opcode is Opcode.Invalid or Opcode.StoreFunction or Opcode.StoreRoi or Opcode.Call
            || Encoder.Encode(i, function.Start) != word
            ? $"{Syntax.Raw} {word:x16} ; "
                + (i.Opcode == Opcode.Invalid ? image.DefectAt(address) : image.TextAt(address))
            : i.ToText(i.Opcode == Opcode.Pcall ? NameOf(i.Function) : _labels.GetValueOrDefault(i.Target, ""));
    }

    private string Cell(NablaFunction function, uint address) =>
        $"{image.FormatAddress(address)}  {function.Body[address - function.Start]:x16}";

    private void WriteLabel(uint address)
    {
        if (_labels.TryGetValue(address, out string? label))
        {
            WriteLine(label + ":");
        }
    }

    private void WriteLine(string text, string margin = "") =>
        writer.Write($"{(listing ? margin.PadRight(Margin) : "")}{text}\n");
}
