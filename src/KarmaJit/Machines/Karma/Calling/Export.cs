using System.Globalization;
using System.Text.RegularExpressions;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Calling;

/// <summary>A function that a compiled class offers as a method.</summary>
/// <param name="Method">The method's name.</param>
/// <param name="Address">The function.</param>
/// <param name="Signature">Its types.</param>
/// <param name="ParameterNames">What C# calls its parameters.</param>
internal sealed partial record Export(string Method, uint Address, Signature Signature, string[] ParameterNames)
{
    private const string Form = "write it as 'uint minus(uint, uint)', or as 'uint minus(uint a, uint b) at 0x10'";

    /// <summary>Reads declarations such as <c>uint minus(uint, uint)</c>, with semicolons between them.</summary>
    /// <exception cref="DiagnosticException">One is malformed, or does not suit the program.</exception>
    public static Export[] Parse(string declarations, FunctionFinder finder) => Array.ConvertAll(
        declarations.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        declaration =>
        {
            try
            {
                return ParseOne(declaration, finder);
            }
            catch (DiagnosticException refusal)
            {
                throw FunctionFinder.Refusal(
                    $"cannot export '{Characters.Printable(declaration)}': {refusal.Message}",
                    refusal.Diagnostics[0].Help);
            }
        });

    /// <summary>A label or a file's name as .NET spells names: <c>print_digits</c> is <c>PrintDigits</c>.</summary>
    public static string PascalCase(string name)
    {
        string joined = string.Concat(Word().Matches(name)
            .Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..]));
        return joined.Length > 0 && char.IsLetter(joined[0]) ? joined : "_" + joined;
    }

    /// <summary>Whether C# could not tell the two methods apart.</summary>
    public bool ClashesWith(Export other) =>
        Method == other.Method && Signature.Parameters.SequenceEqual(other.Signature.Parameters);

    private static Export ParseOne(string declaration, FunctionFinder finder)
    {
        if (Declaration().Match(declaration) is not { Success: true, Groups: var parts })
        {
            throw FunctionFinder.Refusal("that is no signature", Form);
        }

        string list = parts["parameters"].Value.Trim();
        Match[] parameters = list is "" or "void" ? [] : Array.ConvertAll(list.Split(','), Parameter().Match);
        var signature = new Signature(TypeOf(parts["result"]), Array.ConvertAll(parameters, TypeOfParameter));
        string[] names =
        [
            .. parameters.Select((parameter, i) =>
                parameter.Groups["name"] is { Success: true } name ? name.Value : $"arg{i + 1}"),
        ];
        if (names.Distinct().Count() < names.Length)
        {
            throw FunctionFinder.Refusal("two parameters have the same name");
        }

        string place = parts[parts["place"].Success ? "place" : "name"].Value;
        uint address = char.IsAsciiDigit(place[0])
            ? finder.Find(label: null, AddressIn(place), signature)
            : finder.Find(place, address: 0, signature);
        return new Export(PascalCase(parts["name"].Value), address, signature, names);
    }

    private static Type TypeOfParameter(Match parameter) =>
        !parameter.Success ? throw FunctionFinder.Refusal("a parameter is a type, and perhaps a name", Form)
        : TypeOf(parameter.Groups["type"]) is var type && type != typeof(void) ? type
        : throw FunctionFinder.Refusal("a parameter cannot be void", Signature.Choices);

    private static Type TypeOf(Group name) => Signature.TypeNamed(name.Value)
        ?? throw FunctionFinder.Refusal($"Karma cannot pass {Characters.Quote(name.Value)}", Signature.Choices);

    private static uint AddressIn(string text)
    {
        bool isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        NumberStyles style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return uint.TryParse(isHex ? text[2..] : text, style, CultureInfo.InvariantCulture, out uint address)
            ? address
            : throw FunctionFinder.Refusal($"{Characters.Quote(text)} is no address", "write it as 16 or 0x10");
    }

    [GeneratedRegex(
        @"^(?<result>[^\s(]+)\s+(?<name>[A-Za-z_.][\w.]*)\s*\((?<parameters>[^()]*)\)(\s*at\s+(?<place>[\w.]+))?$")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^\s*(?<type>\S+)(\s+(?<name>[\p{L}_]\w*))?\s*$")]
    private static partial Regex Parameter();

    [GeneratedRegex(@"[\p{L}\d]+")]
    private static partial Regex Word();
}
