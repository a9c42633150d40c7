namespace KarmaJit.Runtime.Execution;

/// <summary>
/// Addresses are gathered as <c>int</c>s. The framework has ready machine code for collections of those, and would have
/// to compile that for <c>uint</c>s while the guest waits for its first region.
/// </summary>
internal static class Addresses
{
    public static uint[] Of(List<int> gathered)
    {
        uint[] addresses = new uint[gathered.Count];
        for (int i = 0; i < addresses.Length; i++)
        {
            addresses[i] = (uint)gathered[i];
        }

        return addresses;
    }
}
