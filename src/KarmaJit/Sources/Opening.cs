namespace KarmaJit.Sources;

/// <summary>Looks into a file, for machines whose files have no header to tell them by.</summary>
internal static class Opening
{
    // One instruction may be another format's first bytes by chance. Three in a row are not.
    private const int ConvincingInstructions = 3;

    /// <summary>Whether a file starts with a few instructions, or is nothing but one or two.</summary>
    /// <param name="content">The file.</param>
    /// <param name="successor">Where control goes from the instruction at an offset; null if there is none.</param>
    public static bool IsCode(byte[] content, Func<uint, uint?> successor)
    {
        uint offset = 0;
        for (int count = 0; count < ConvincingInstructions && (count == 0 || offset != content.Length); count++)
        {
            if (successor(offset) is not { } next || next <= offset)
            {
                return false;
            }

            offset = next;
        }

        return true;
    }

    /// <summary>Whether a file is text, and one of its lines, labels aside, passes a test.</summary>
    public static bool HasLine(string path, byte[] content, char comment, Predicate<LineScanner> test)
    {
        if (!SourceDecoder.IsText(content))
        {
            return false;
        }

        SourceFile file = SourceDecoder.Decode(path, content);
        for (int number = 1; number <= file.Lines.Length; number++)
        {
            var line = new LineScanner(file.Line(number), comment);
            line.TryTakeLabel();
            if (test(line))
            {
                return true;
            }
        }

        return false;
    }
}
