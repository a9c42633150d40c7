namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>Where KEY gets its characters.</summary>
internal abstract class Keyboard
{
    /// <summary>
    /// What <see cref="Read"/> gives, then and ever after, once the input has ended or the deadline has passed.
    /// </summary>
    public const int End = -1;

    /// <summary>Whether it was the deadline that ended the input.</summary>
    public abstract bool WasInterrupted { get; }

    /// <summary>Waits for the next code point.</summary>
    public abstract int Read();

    /// <summary>Leaves the device as it was found.</summary>
    public virtual void Release()
    {
    }
}
