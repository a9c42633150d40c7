using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Embedding;

/// <summary>
/// A random Karma program, altered to call out to its host, and the dice that decide what the host does.
/// </summary>
internal sealed class SequenceCase
{
    // Most calls end long before this, and a sequence has dozens.
    private const int MaxSteps = 20_000;

    private readonly uint _seed;
    private readonly long _number;

    public SequenceCase(uint seed, long number)
    {
        (_seed, _number) = (seed, number);
        var dice = new Dice(seed, number);
        Basis = FuzzCase.Draw(Generator.Named("karma"), dice);
        LoadedProgram written = Basis.Load();
        Image = WithHostCalls((KarmaImage)written.Image, dice);
        Program = written with { Image = Image };
        Functions =
        [
            .. Image.Words.Take((int)Image.CodeSize).Select(Image.Dialect.Decode)
                .Where(i => i.Opcode == Opcode.Calli).Select(call => call.Address)
                .Append(Image.Entry).Where(address => address < Image.CodeSize).Distinct().DefaultIfEmpty(),
        ];
    }

    /// <summary>The program as it was written, and how to translate it.</summary>
    public FuzzCase Basis { get; }

    public LoadedProgram Program { get; }

    public KarmaImage Image { get; }

    /// <summary>What the program itself calls, and its entry.</summary>
    public uint[] Functions { get; }

    /// <summary>The registers are printed, so that an ending's message holds them.</summary>
    public RunSettings Settings => Basis.Settings with { MaxSteps = MaxSteps, PrintRegisters = true };

    /// <summary>The same dice for each engine, so that the hosts act alike for as long as the guests do.</summary>
    public Dice HostDice() => new(_seed, ~_number);

    public override string ToString()
    {
        var source = new StringWriter();
        Program.Guest.Disassemble(Image, Program.Map, listing: true, source);
        return $"{$"{Basis}".Split('\n')[0]}\n{source}";
    }

    private static KarmaImage WithHostCalls(KarmaImage image, Dice dice)
    {
        uint[] words = [.. image.Words];
        for (int tries = image.CodeSize == 0 ? 0 : dice.Below(12); tries > 0; tries--)
        {
            int address = dice.Below((int)image.CodeSize);
            if (image.Dialect.Decode(words[address]) is { Opcode: >= Opcode.Add and <= Opcode.Xori } old)
            {
                uint code = (uint)dice.Pick(Enum.GetValues<Host.Service>());
                words[address] = Word(Opcode.Syscall) | ((uint)old.Receiver << 20) | code;
            }
        }

        // A program that returns where it would exit is a function too.
        bool returns = dice.OneIn(2);
        for (int address = 0; returns && address < image.CodeSize; address++)
        {
            if (image.Dialect.Decode(words[address]) is { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit })
            {
                words[address] = Word(Opcode.Ret);
            }
        }

        return new KarmaImage(image.Dialect, words, image.CodeSize, image.ConstantsSize, image.Entry, image.Stack);

        uint Word(Opcode opcode) => (uint)image.Dialect.CodeOf(opcode) << 24;
    }
}
