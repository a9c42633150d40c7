using System.Reflection;

namespace KarmaJit.Tests.Support;

/// <summary>
/// Runs a static method of the tests in a process of its own: one whose memory is measured, or that a failure kills.
/// </summary>
internal static class OwnProcess
{
    public static void Run(Action<string> test, string argument = "")
    {
        string[] args = [test.Method.DeclaringType.FullName, test.Method.Name, argument];
        CommandResult result = ChildProcess.Dotnet(typeof(OwnProcess).Assembly.Location, args).Finish();

        Assert.True(result.Status == 0, $"Status {result.Status}: {result.Error}");
    }

    private static void Main(string[] args) => Type.GetType(args[0])
        .GetMethod(args[1], BindingFlags.Static | BindingFlags.NonPublic)
        .CreateDelegate<Action<string>>()(args[2]);
}
