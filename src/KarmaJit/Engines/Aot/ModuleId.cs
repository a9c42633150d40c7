using System.Runtime.InteropServices;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Gives a module an id that depends on its content alone. Cecil can too, but with a hash that needs
/// <see cref="OpenSsl"/>.
/// </summary>
internal static class ModuleId
{
    // The constants of 128-bit FNV-1a.
    private static readonly UInt128 Basis = new(0x6c62272e07bb0142, 0x62b821756295c58d);
    private static readonly UInt128 Prime = new(0x1000000, 0x13b);

    /// <summary>The id to write a module with.</summary>
    public static Guid Placeholder { get; } = new("6b61726d-616a-4974-9d3e-c1f0a57b28e4");

    /// <summary>Replaces the <see cref="Placeholder"/> in a written module, and returns the module.</summary>
    public static byte[] Stamp(byte[] module)
    {
        UInt128 hash = Basis;

        // A module's length is a multiple of its file alignment, so it can be taken a word at a time.
        foreach (uint next in MemoryMarshal.Cast<byte, uint>(module))
        {
            hash = (hash ^ next) * Prime;
        }

        // The metadata comes after a program's data, which might hold the same bytes.
        BitConverter.TryWriteBytes(module.AsSpan(module.AsSpan().LastIndexOf(Placeholder.ToByteArray())), hash);
        return module;
    }
}
