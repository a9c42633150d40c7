using KarmaJit.Guests;

namespace KarmaJit.Karambit;

/// <summary>Karambit has no calls and no stack, only a flag.</summary>
internal sealed class KarambitInspector : Inspector
{
    public override string DescribeFlags(uint flags) => flags == 0 ? "none" : "Z";
}
