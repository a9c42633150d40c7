using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using KarmaJit.Editors.Language;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Editors.Language;

public class ManualTests
{
    private static readonly string[] Keywords =
    [
        .. InstructionSet.All.Select(info => info.Name),
        .. Syntax.Types,
        .. typeof(Syntax).GetFields()
            .Where(field => field.IsLiteral && field.FieldType == typeof(string))
            .Where(field => !field.Name.StartsWith("Escape", StringComparison.Ordinal))
            .Select(field => (string)field.GetRawConstantValue()),
    ];

    [Fact]
    public void Every_keyword_and_system_call_is_explained()
    {
        Assert.Equal(Keywords.Order(), Manual.Keywords(Dialect.Framed).Select(entry => entry.Word).Order());
        Assert.Equal(Enum.GetValues<Syscall>(), SystemCallSet.All.Select(call => call.Code));
    }

    [Fact]
    public void The_grammar_for_editors_knows_every_keyword()
    {
        JsonNode grammar = JsonNode.Parse(File.ReadAllText(Checkout.PathOf("src", "vscode", "syntaxes", "karma.json")));
        string[] patterns =
        [
            .. from rule in grammar["patterns"].AsArray()
               where Regex.IsMatch(rule.ToJsonString(), "\"(keyword|storage)\\.")
               select (string)rule["match"],
        ];

        Assert.All(Keywords, word => Assert.Contains(patterns, pattern => Regex.IsMatch($"{word} 0", pattern)));
        Assert.All(SystemCallSet.All, call => Assert.Contains(call.Name, grammar.ToJsonString()));
        Assert.DoesNotContain(patterns, pattern => Regex.IsMatch("add.one 0", pattern));
    }
}
