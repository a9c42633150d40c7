namespace KarmaJit.Bench.Tiny;

/// <summary>Reads Tiny, a subset of Python. bench/tiny/README.md describes it.</summary>
internal sealed partial class Parser(List<Token> tokens)
{
    private readonly TinyProgram _program = new();
    private readonly Dictionary<string, uint> _constants = [];
    private Function _function = new("", []);
    private int _next;

    private string Peek => tokens[_next].Text;

    /// <exception cref="FormatException">The source is not Tiny.</exception>
    public static TinyProgram Parse(string source) => new Parser(Lexer.Read(source)).ReadProgram();

    private static Node Assign(Node place, Node value) => new(Kind.Assign, place, value);

    private string Take() => tokens[_next++].Text;

    private bool TryTake(string text)
    {
        bool isNext = Peek == text;
        _next += isNext ? 1 : 0;
        return isNext;
    }

    private void Expect(params string[] texts)
    {
        foreach (string text in texts)
        {
            if (!TryTake(text))
            {
                throw Error($"expected '{text}', not '{Peek}'");
            }
        }
    }

    private FormatException Error(string message) => new($"line {tokens[_next].Line}: {message}");

    // A function may use whatever the file declares, so the bodies are read last.
    private TinyProgram ReadProgram()
    {
        foreach (int index in Enumerable.Range(0, tokens.Count).Where(index => tokens[index].Text == "def"))
        {
            (string name, int line) = tokens[index + 1];
            _program.Functions.Add(name, new Function(name, []) { Line = line });
        }

        List<(Function Function, int Start, int End)> bodies = [];
        while (Peek != Lexer.End)
        {
            if (!TryTake("def"))
            {
                ReadDeclaration();
                continue;
            }

            Function function = _program.Functions[Take()];
            Expect("(");
            function.Parameters.AddRange(ReadList(")", Take));
            int start = _next;
            Expect(":", Lexer.EndOfLine, Lexer.Indent);
            for (int depth = 1; depth > 0; _next++)
            {
                depth += Peek == Lexer.Indent ? 1 : Peek == Lexer.Dedent ? -1 : 0;
            }

            bodies.Add((function, start, _next));
        }

        bodies.ForEach(body => ReadBody(body.Function, body.Start, body.End));
        return _program;
    }

    private void ReadDeclaration()
    {
        string name = Take();
        if (TryTake(":"))
        {
            Expect("int", "=");
            _program.Globals.Add(name, Evaluate(ReadExpression()));
        }
        else if (name[0] != '"')
        {
            Expect("=");
            if (TryTake("["))
            {
                Node[] items = ReadList("]", ReadExpression);
                _program.Arrays.Add(
                    name, TryTake("*") ? new(Evaluate(ReadExpression()), []) : new((uint)items.Length, items));
            }
            else if (Peek.StartsWith("b\"", StringComparison.Ordinal))
            {
                Node[] bytes = [.. TextOf(Take()[1..]).Select(letter => Node.Number(letter))];
                _program.Arrays.Add(name, new TinyArray((uint)bytes.Length, bytes));
            }
            else
            {
                _constants.Add(name, Evaluate(ReadExpression()));
            }
        }

        Expect(Lexer.EndOfLine);
    }

    // As in Python, a name that a function assigns is its own unless it says otherwise.
    private void ReadBody(Function function, int start, int end)
    {
        HashSet<string> shared = [.. function.Parameters];
        for (int i = start; i < end; i++)
        {
            for (int name = i + 1; tokens[i].Text == "global" && tokens[name - 1].Text != Lexer.EndOfLine; name += 2)
            {
                shared.Add(tokens[name].Text);
            }

            bool isAssigned = tokens[i - 1].Text == "for"
                || (tokens[i - 1].Text is Lexer.EndOfLine or Lexer.Indent or Lexer.Dedent
                    && IsAssignment(tokens[i + 1].Text));
            if (isAssigned && shared.Add(tokens[i].Text))
            {
                function.Locals.Add(tokens[i].Text);
            }
        }

        _function = function;
        _next = start;
        var leaving = new Node(Kind.Return, Node.Number(0)) { Line = function.Line };
        function.Body = new Node(Kind.Block, ReadBlock(), leaving);
    }

    private static bool IsAssignment(string text) => text[^1] == '=' && text is not ("==" or "!=" or "<=" or ">=");

    private Node ReadBlock()
    {
        List<Node> statements = [];
        Expect(":", Lexer.EndOfLine, Lexer.Indent);
        while (!TryTake(Lexer.Dedent))
        {
            statements.Add(ReadStatement());
        }

        return new Node(Kind.Block, [.. statements]);
    }

    private Node ReadStatement()
    {
        int line = tokens[_next].Line;
        return ReadStatement(line) with { Line = line };
    }

    private Node ReadStatement(int line)
    {
        if (TryTake("if") || TryTake("elif"))
        {
            Node test = ReadExpression();
            Node then = ReadBlock();
            Node otherwise = Peek == "elif" ? ReadStatement() : TryTake("else") ? ReadBlock() : new Node(Kind.Block);
            return new Node(Kind.If, test, then, otherwise);
        }

        if (TryTake("while"))
        {
            return new Node(Kind.Loop, ReadExpression(), ReadBlock(), new Node(Kind.Block));
        }

        if (TryTake("for"))
        {
            return ReadFor(line);
        }

        Node statement = ReadSimpleStatement();
        Expect(Lexer.EndOfLine);
        return statement;
    }

    private Node ReadFor(int line)
    {
        Node counter = Resolve(Take());
        Expect("in", "range", "(");
        Node[] bounds = ReadList(")", ReadExpression);
        Node limit = NewLocal();
        Node step = bounds.Length == 3 ? bounds[2] : Node.Number(1);
        Node goesOn = Node.Binary(step is { Kind: Kind.Number, Value: uint.MaxValue } ? "!=" : "<", counter, limit);
        return new Node(
            Kind.Block,
            Assign(limit, bounds[bounds.Length == 1 ? 0 : 1]),
            Assign(counter, bounds.Length == 1 ? Node.Number(0) : bounds[0]),
            new Node(Kind.Loop, goesOn, ReadBlock(), Assign(counter, Node.Binary("+", counter, step)))
            {
                Line = line,
            });
    }

    private Node ReadSimpleStatement()
    {
        if (Peek is "global" or "pass" || Peek[0] == '"')
        {
            _next = tokens.FindIndex(_next, token => token.Text == Lexer.EndOfLine);
            return new Node(Kind.Block);
        }

        if (Peek is "break" or "continue")
        {
            return new Node(Take() == "break" ? Kind.Break : Kind.Continue);
        }

        if (TryTake("return"))
        {
            return new Node(Kind.Return, Peek == Lexer.EndOfLine ? Node.Number(0) : ReadExpression());
        }

        if (TryTake("print"))
        {
            return new Node(Kind.Print, ReadExpression());
        }

        Node place = ReadExpression();
        if (!IsAssignment(Peek))
        {
            return new Node(Kind.Discard, place);
        }

        string op = Take()[..^1];
        if (op == "" || !place.HasEffects)
        {
            return Assign(place, op == "" ? ReadExpression() : Node.Binary(op, place, ReadExpression()));
        }

        // The index is worked out once.
        Node index = NewLocal();
        Node element = place with { Parts = [index] };
        return new Node(
            Kind.Block, Assign(index, place.Parts[0]), Assign(element, Node.Binary(op, element, ReadExpression())));
    }

    private Node NewLocal()
    {
        _function.Locals.Add($"_{_function.Locals.Count}");
        return Resolve(_function.Locals[^1]);
    }

    private T[] ReadList<T>(string end, Func<T> readItem)
    {
        List<T> items = [];
        while (!TryTake(end))
        {
            items.Add(readItem());
            if (Peek != end)
            {
                Expect(",");
            }
        }

        return [.. items];
    }
}
