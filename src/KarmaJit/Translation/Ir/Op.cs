namespace KarmaJit.Translation.Ir;

internal enum IrType : byte
{
    I32,
    I64,
    F64,

    /// <summary>A byte in memory. Loading one gives an <see cref="I32"/>.</summary>
    U8,
    Void,
}

/// <summary>
/// The IR's operations. Integers are unsigned unless the name says otherwise, and a condition is 0 or 1.
/// </summary>
internal enum Op : byte
{
    // Expressions float: they belong to no block, and are computed where they are needed.
    Const,
    Add,
    Sub,
    Mul,

    /// <summary>The high half of the product of two I64s.</summary>
    MulHigh,
    Div,
    Rem,
    DivSigned,
    And,
    Or,
    Xor,

    // A count is an I32, and less than the width.
    Shl,
    Shr,
    ShrSigned,
    ByteSwap,

    Equal,
    Less,
    LessSigned,
    Not,
    Select,

    /// <summary>
    /// An I64 whose sign says how two I32s compare: their exact difference. It keeps flags until a branch asks.
    /// </summary>
    Order,

    Widen,
    WidenSigned,
    Low,
    High,

    /// <summary>An I64 from its low and high halves.</summary>
    Pack,

    AsDouble,
    AsBits,

    /// <summary>The double nearest to a signed I64.</summary>
    ToDouble,

    /// <summary>A double rounded down to a signed I64, saturating; 0 for a NaN.</summary>
    Floor,
    AddDouble,
    SubDouble,
    MulDouble,
    DivDouble,
    EqualDouble,
    LessDouble,
    LessOrEqualDouble,

    // The rest stand at a fixed place in a block.
    Phi,

    /// <summary>A variable's value in the machine's state.</summary>
    Read,

    /// <summary>The guest address at which a slab of the floor is entered.</summary>
    Entry,

    /// <summary>Puts a variable's value in the machine's state.</summary>
    Write,
    Load,
    Store,

    /// <summary>Leaves the region unless a condition holds.</summary>
    Guard,

    /// <summary>Leaves the region unless an I32 lies in an interval.</summary>
    Check,

    /// <summary>Leaves the region if some region has the cell at an address built in.</summary>
    CheckUnbaked,

    /// <summary>Calls a method of the machine.</summary>
    CallHelper,

    /// <summary>Saves the state, and runs other regions until the guest returns.</summary>
    CallGuest,
}
