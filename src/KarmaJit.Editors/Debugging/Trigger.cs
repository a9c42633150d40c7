using System.Globalization;
using System.Text.RegularExpressions;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>Decides whether a breakpoint stops the guest, by its condition, hit count and log message.</summary>
internal static partial class Trigger
{
    /// <returns>Null if it always does.</returns>
    public static Func<bool>? Of(BreakpointRequest request, Session session, Action<string> log)
    {
        Func<bool>? condition =
            string.IsNullOrWhiteSpace(request.Condition) ? null : session.Expressions.Condition(request.Condition);
        Func<long, bool>? isDue = string.IsNullOrWhiteSpace(request.HitCondition) ? null : Due(request.HitCondition);
        Func<string>[]? message = string.IsNullOrEmpty(request.LogMessage) ? null : Parts(request.LogMessage, session);
        if (isDue is null && message is null)
        {
            return condition;
        }

        long hits = 0;
        return () =>
        {
            if (condition?.Invoke() == false)
            {
                return false;
            }

            // Going back counts nothing and prints nothing.
            if (session.Debugger.IsGoingBack || isDue?.Invoke(++hits) == false)
            {
                return session.Debugger.IsGoingBack && message is null;
            }

            if (message is not null)
            {
                session.Debuggee.Machine.Output.Flush();
                log(string.Concat(message.Select(part => part())));
            }

            return message is null;
        };
    }

    private static Func<long, bool> Due(string text)
    {
        GroupCollection parts = HitCount().Match(text).Groups;
        if (!long.TryParse(parts["count"].Value, CultureInfo.InvariantCulture, out long count) || count == 0)
        {
            throw new CommandException("a hit count is a number above 0", "for example, '5', '>= 5' or '% 5'");
        }

        return parts["sign"].Value switch
        {
            ">" => hits => hits > count,
            ">=" => hits => hits >= count,
            "<" => hits => hits < count,
            "<=" => hits => hits <= count,
            "%" => hits => hits % count == 0,
            _ => hits => hits == count,
        };
    }

    // Splitting keeps what stands in braces, as every second part.
    private static Func<string>[] Parts(string message, Session session) =>
    [
        .. Braces().Split(message).Select((part, i) => i % 2 == 0 ? () => part : session.Variables.Display(part)),
    ];

    [GeneratedRegex(@"^\s*(?<sign>[<>]=?|==?|%)?\s*(?<count>[0-9]+)\s*$")]
    private static partial Regex HitCount();

    [GeneratedRegex("{([^{}]*)}")]
    private static partial Regex Braces();
}
