using System.Globalization;
using EmbeddedObserver.Files;
using Pidgin;
using static Pidgin.Parser;

namespace EmbeddedObserver.Designer.Formulas;

/// <summary>Reads formulas as MATLAB and Python write them: ^ or ** binds tightest and to the right, so −x^2 is −(x²).</summary>
internal sealed class FormulaParser
{
    public const int MostCharacters = 1000;
    public const int MostOperations = 500;
    public const int DeepestBrackets = 32;

    private static readonly string[] LibraryPrefixes = ["np.", "numpy.", "math."];
    private static readonly Parser<char, int> Offset = Parser<char>.CurrentOffset;

    private readonly IReadOnlyDictionary<string, Formula> names;
    private readonly Func<string, string?> whyNot;
    private readonly Parser<char, Formula> whole;

    /// <param name="names">What each name stands for.</param>
    /// <param name="whyNot">Explains a name that exists but cannot be used here; null for any other.</param>
    public FormulaParser(IReadOnlyDictionary<string, Formula> names, Func<string, string?>? whyNot = null)
    {
        this.names = names;
        this.whyNot = whyNot ?? (_ => null);

        Parser<char, Formula>? sum = null;
        var inner = Rec(() => sum!);
        var exponent = Try(Map((e, sign, digits) => $"{e}{sign.GetValueOrDefault('+')}{digits}",
            CIChar('e'), OneOf('+', '-').Optional(), Digit.AtLeastOnceString()));
        var number = Map(Number, Offset, Digit.Or(Char('.')).AtLeastOnceString(), exponent.Optional());
        var name = Map(
            (first, rest) => first + rest, Parser<char>.Token(StartsName), Parser<char>.Token(ContinuesName).ManyString());
        var arguments = inner.Separated(Symbol(',')).Between(Symbol('('), Symbol(')'));
        var named = Map(Named, Offset, name.Before(SkipWhitespaces), arguments.Optional());
        var atom = OneOf(number.Before(SkipWhitespaces), named, inner.Between(Symbol('('), Symbol(')')));

        var signed = Map((signs, value) => new Signed(signs.Count(sign => sign == '-') % 2 == 1, value),
            OneOf(Symbol('+'), Symbol('-')).Many(), atom);
        var caret = Symbol('^').Or(Try(String("**")).Before(SkipWhitespaces).ThenReturn('^'));
        var power = Map(Powers, Offset, signed.SeparatedAtLeastOnce(caret));
        sum = Chain(Chain(power, '*', '/'), '+', '-');
        whole = SkipWhitespaces.Then(sum).Before(Parser<char>.End);
    }

    /// <summary>Whether a formula can use this name as it is.</summary>
    public static bool IsName(string name) => name.Length > 0 && StartsName(name[0]) && name.All(ContinuesName);

    /// <exception cref="FormulaException">The text is no formula, or is beyond a limit.</exception>
    public Formula Parse(string text)
    {
        if (text.Length > MostCharacters)
        {
            throw new FormulaException(0, $"it has {text.Length} characters, beyond the limit of {MostCharacters}");
        }

        var plain = string.Concat(text.Select(Plain));
        CheckBrackets(plain);
        var result = whole.Parse(plain);
        if (result.Success)
        {
            return result.Value;
        }

        var offset = Math.Min(result.Error!.ErrorPos.Col - 1, plain.Length);
        throw new FormulaException(offset, SyntaxFault(plain, offset));
    }

    /// <summary>Signs as a word processor sets them; and one line, so that a column is an offset.</summary>
    private static char Plain(char letter) => letter switch
    {
        '−' or '–' => '-',
        '×' or '·' or '⋅' => '*',
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    };

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => StartsName(letter) || char.IsDigit(letter) || letter == '.'
        || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static Parser<char, char> Symbol(char symbol) => Char(symbol).Before(SkipWhitespaces);

    /// <summary>Operands joined from left to right by either of two operators.</summary>
    private static Parser<char, Formula> Chain(Parser<char, Formula> operand, char first, char second)
    {
        var link = Map((offset, symbol, right) => new Link(offset, symbol, right),
            Offset, Symbol(first).Or(Symbol(second)), operand);
        return Map((left, links) => links.Aggregate(left, Joined), operand, link.Many());
    }

    private static Formula Joined(Formula left, Link link) => Checked(link.Offset, link.Symbol switch
    {
        '+' => left + link.Right,
        '-' => left - link.Right,
        '*' => left * link.Right,
        _ => link.Right.IsZero ? throw new FormulaException(link.Offset, "this divides by zero") : left / link.Right,
    });

    private static Formula Powers(int offset, IEnumerable<Signed> terms)
    {
        Formula? result = null;
        foreach (var term in terms.Reverse())
        {
            var power = result is null ? term.Value : Checked(offset, Functions.Power(term.Value, result));
            result = term.IsNegative ? -power : power;
        }

        return result!;
    }

    private static Formula Number(int offset, string digits, Maybe<string> exponent)
    {
        var text = digits + exponent.GetValueOrDefault("");
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw new FormulaException(offset, $"{text} is not a finite number");
    }

    private static Formula Checked(int offset, Formula formula)
    {
        if (formula.Size > MostOperations)
        {
            throw new FormulaException(
                offset, $"with its powers written out, it is beyond the limit of {MostOperations} operations");
        }

        return Subexpressions.InOrder([formula]).Any(part => !double.IsFinite(part.Value))
            ? throw new FormulaException(offset, "this has no finite value")
            : formula;
    }

    private static string WithoutLibrary(string name) =>
        LibraryPrefixes.FirstOrDefault(prefix => name.StartsWith(prefix, StringComparison.Ordinal)) is { } library
            ? name[library.Length..]
            : name;

    private static void CheckBrackets(string text)
    {
        var open = new Stack<int>();
        foreach (var (offset, letter) in text.Index())
        {
            if (letter == '(')
            {
                open.Push(offset);
            }
            else if (letter == ')' && !open.TryPop(out _))
            {
                throw new FormulaException(offset, "this ) closes nothing");
            }

            if (open.Count > DeepestBrackets)
            {
                throw new FormulaException(offset, $"brackets are nested beyond the limit of {DeepestBrackets}");
            }
        }

        if (open.TryPop(out var unclosed))
        {
            throw new FormulaException(unclosed, "this ( is never closed");
        }
    }

    private static string SyntaxFault(string text, int offset)
    {
        if (offset == text.Length)
        {
            return text.Trim().Length == 0 ? "the formula is empty" : "the formula ends where a number or a name should follow";
        }

        return text[offset] switch
        {
            var letter when StartsName(letter) || char.IsDigit(letter) || letter == '(' =>
                "an operator is missing here; write a product with *",
            '=' => "a formula is the right-hand side alone, without =",
            ',' => "a comma separates a function's arguments; write decimals with a point, and each formula in its own quotes",
            '[' or ']' or '{' or '}' => "write round brackets, and each state by its name",
            '²' or '³' => "write a power with ^",
            '+' or '-' or '*' or '/' or '^' or ')' => $"a number or a name is missing before this {text[offset]}",
            var letter when char.IsControl(letter) || char.IsSurrogate(letter) =>
                $"U+{(int)letter:X4} has no meaning in a formula",
            var letter => $"{letter} has no meaning in a formula",
        };
    }

    private Formula Named(int offset, string name, Maybe<IEnumerable<Formula>> arguments)
    {
        if (arguments.HasValue)
        {
            return Call(offset, name, [.. arguments.Value]);
        }

        if (names.TryGetValue(name, out var formula))
        {
            return formula;
        }

        if (WithoutLibrary(name) is "pi" or "π")
        {
            return Math.PI;
        }

        var advice = Functions.ByName.ContainsKey(name) ? $"write {name}(…)"
            : NearNames.Of(name, names.Keys.Append("pi")) is [var near, ..] ? $"did you mean {near}?"
            : $"the names here are {string.Join(", ", names.Keys.Where(known => !known.Contains('.')))}";
        throw new FormulaException(offset, whyNot(name) ?? $"unknown name {name}; {advice}");
    }

    private Formula Call(int offset, string name, Formula[] arguments)
    {
        var bare = WithoutLibrary(name);
        if (!Functions.ByName.TryGetValue(Functions.Aliases.GetValueOrDefault(bare, bare), out var function))
        {
            var advice = names.ContainsKey(name) ? "write a product with *"
                : NearNames.Of(bare, Functions.ByName.Keys) is [var near, ..] ? $"did you mean {near}?"
                : $"the functions are {string.Join(", ", Functions.ByName.Keys)}";
            throw new FormulaException(offset, $"unknown function {name}; {advice}");
        }

        var (least, most) = (function.LeastArguments, function.MostArguments);
        if (arguments.Length < least || arguments.Length > most)
        {
            var wanted = most == 1 ? "1 argument" : least == most ? $"{most} arguments" : $"{least} to {most} arguments";
            throw new FormulaException(offset, $"{name} takes {wanted}, not {arguments.Length}");
        }

        return Checked(offset, function.Build(arguments));
    }

    private sealed record Signed(bool IsNegative, Formula Value);

    private sealed record Link(int Offset, char Symbol, Formula Right);
}
