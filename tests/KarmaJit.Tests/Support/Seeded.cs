using CsCheck;

namespace KarmaJit.Tests.Support;

internal static class Seeded
{
    /// <summary>
    /// Checks the same cases on every run; CsCheck's own seed fixes only the first. <c>KARMA_TEST_SCALE</c> multiplies
    /// their number.
    /// </summary>
    public static void Check<T>(this Gen<T> gen, int cases, Action<T> check)
    {
        int scale = int.TryParse(Environment.GetEnvironmentVariable("KARMA_TEST_SCALE"), out int factor) ? factor : 1;
        var random = new PCG(1, 1);
        for (int i = 0; i < cases * scale; i++)
        {
            check(gen.Generate(random, null, out _));
        }
    }

    public static void Check<T1, T2>(this Gen<(T1, T2)> gen, int cases, Action<T1, T2> check) =>
        gen.Check(cases, value => check(value.Item1, value.Item2));

    public static void Check<T1, T2, T3>(this Gen<(T1, T2, T3)> gen, int cases, Action<T1, T2, T3> check) =>
        gen.Check(cases, value => check(value.Item1, value.Item2, value.Item3));

    public static void Check<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> gen, int cases, Action<T1, T2, T3, T4> check) =>
        gen.Check(cases, value => check(value.Item1, value.Item2, value.Item3, value.Item4));
}
