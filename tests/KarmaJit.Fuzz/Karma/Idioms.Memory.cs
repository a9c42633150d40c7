namespace KarmaJit.Fuzz.Karma;

// Bytes, half-words and words at byte addresses. A half-word may straddle two cells, and then loses its upper byte.
internal sealed partial class Idioms
{
    public void Load(int result, int address) => Load(result, address, _dice.Pick(8, 8, 16, 32));

    public void Store(int value, int address) => Store(value, address, _dice.Pick(8, 8, 16, 32));

    public void Load(int result, int address, int bits)
    {
        int offset = Offset(bits);
        string cell = Cell(address, offset, bits);
        if (bits == 32)
        {
            Emit($"loadr r{result} {cell}");
            return;
        }

        BitOffset(address, offset, bits);
        Emit($"loadr r{result} {cell}");
        if (_dice.OneIn(5))
        {
            // Mask first, and shift afterwards.
            Emit($"lc r{c} {Near((1 << bits) - 1)}", $"shl r{c} r{b} 0", $"{Op("and")} r{result} r{c} 0");
            Emit($"shr r{result} r{b} 0");
            return;
        }

        Emit($"{(Misses ? "shl" : "shr")} r{result} r{b} 0");
        KeepLow(result, bits, isSigned: _dice.OneIn(3));
    }

    public void Store(int value, int address, int bits)
    {
        int offset = Offset(bits);
        string cell = Cell(address, offset, bits);
        if (bits == 32)
        {
            Emit($"storer r{value} {cell}");
            return;
        }

        BitOffset(address, offset, bits);
        int mask = (1 << bits) - 1;
        string place = $"shl r{c} r{b} 0";
        switch (_dice.Below(4))
        {
            case 0:
                // Clear the field in memory, and then merge the new one in.
                Emit($"lc r{c} {Near(mask)}", place, $"not r{c} 0");
                Merge("and");
                Cell(address, offset, bits, asBefore: cell);
                BitOffset(address, offset, bits);
                Emit(Copy(c, value), $"andi r{c} {Near(mask)}", place);
                Merge(_dice.Pick("or", "add", "xor"));
                break;
            case 1:
                // The same with one store, for which the cell's register is borrowed.
                Emit($"loadr r{a} {cell}", $"lc r{c} {Near(mask)}", place, $"xori r{c} -1", $"{Op("and")} r{a} r{c} 0");
                Emit(Copy(c, value), $"andi r{c} {Near(mask)}", place, $"{Op("or")} r{c} r{a} 0");
                Emit($"storer r{c} {Cell(address, offset, bits, asBefore: cell)}");
                break;
            default:
                // Flip the bits that differ.
                Emit($"loadr r{c} {cell}", $"shr r{c} r{b} 0", $"{Op("xor")} r{c} r{value} 0");
                Emit($"andi r{c} {Near(mask)}", place);
                if (Misses)
                {
                    Emit($"store r{value} {Writer.Heap + _dice.Below(4)}");
                }

                Merge("xor");
                break;
        }

        void Merge(string name) => Emit(
            $"loadr r{b} {cell}", $"{Op(name)} r{b} r{c} 0", $"storer r{b} {(Misses ? $"r{a} 1" : cell)}");
    }

    private int Offset(int bits) => _dice.OneIn(2) ? 0 : _dice.Between(-2, 5) * (_dice.OneIn(6) ? 1 : bits / 8);

    /// <summary>Turns a byte address into a cell, and returns the operands that name it.</summary>
    private string Cell(int address, int offset, int bits, string? asBefore = null)
    {
        bool inModifier = asBefore is not null ? asBefore != $"r{a} 0"
            : offset % 4 == 0 ? bits == 32 || _dice.OneIn(3) : Misses;
        Emit(Copy(a, address, inModifier ? 0 : offset));
        if (_dice.OneIn(8))
        {
            Emit(_dice.Pick($"andi r{a} {Near(-4)}", $"andi r{a} {Writer.MaxImmediate}"));
        }

        Emit($"shri r{a} {Count(2)}");
        return $"r{a} {(inModifier ? offset >> 2 : 0)}";
    }

    private void BitOffset(int address, int offset, int bits)
    {
        int lanes = bits == 16 && _dice.OneIn(2) ? 2 : 3;
        Emit(Copy(b, address, Near(offset)));
        Emit(_dice.Below(5) switch
        {
            0 => [$"shli r{b} {Count(3)}", $"andi r{b} {Near(8 * lanes)}"],
            1 => [$"shli r{b} {Count(30)}", $"shri r{b} 27"],
            2 when Misses => [$"not r{b} 0", $"andi r{b} {lanes}", $"shli r{b} 3"],
            _ => [$"andi r{b} {(Misses ? _dice.Below(4) : lanes)}", $"shli r{b} {(Misses ? 2 : 3)}"],
        });
    }
}
