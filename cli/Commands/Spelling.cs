using System.CommandLine;
using System.CommandLine.Completions;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Cli.Commands;

/// <summary>Reads a command line as people type it, and says what a misspelt word was probably meant to be.</summary>
internal static class Spelling
{
    /// <summary>Turns <c>help design</c> into <c>design --help</c>, and a choice in any case into the listed one.</summary>
    public static string[] Normalise(RootCommand root, string[] arguments)
    {
        if (arguments is [] or ["help"] or ["help", "help"])
        {
            return ["--help"];
        }

        if (arguments is ["help", var topic, ..])
        {
            return [topic, "--help"];
        }

        var normalised = arguments.ToArray();
        foreach (var flag in FlagsIn(root, arguments))
        {
            if (flag.Value is { } value && ChoicesOf(flag.Option).FirstOrDefault(choice => IsSame(choice, value)) is { } listed)
            {
                normalised[flag.ValueIndex] = arguments[flag.ValueIndex][..^value.Length] + listed;
            }
        }

        return normalised;
    }

    /// <summary>The first unknown command, flag or choice, with what is near to it; null when there is none.</summary>
    public static string? Mistake(RootCommand root, string[] arguments)
    {
        if (CommandOf(root, arguments) is not { } command)
        {
            var commands = root.Subcommands.Select(known => known.Name).Concat(NamesOf(root.Options));
            return arguments[0].StartsWith('-') && NamesOf(root.Options).Contains(arguments[0]) || arguments[0].StartsWith('[')
                ? null
                : $"'{arguments[0]}' is no command.{Suggestion(arguments[0], commands)}";
        }

        var flags = FlagsIn(root, arguments).ToList();
        if (flags.Exists(flag => flag.Option?.Name == "--help"))
        {
            return null;
        }

        foreach (var flag in flags)
        {
            if (flag.Option is null)
            {
                var known = NamesOf(OptionsOf(root, command)).Where(name => name.StartsWith("--", StringComparison.Ordinal));
                return $"'{flag.Name}' is no option of eobs {command.Name}.{Suggestion(flag.Name, known)}";
            }

            if (ChoicesOf(flag.Option) is { Count: > 0 } choices && flag.Value is { } value && !choices.Contains(value))
            {
                return $"{flag.Name}: '{value}' is not one of {string.Join(", ", choices)}.{Suggestion(value, choices)}";
            }
        }

        return null;
    }

    public static Command? CommandOf(RootCommand root, string[] arguments) =>
        root.Subcommands.FirstOrDefault(command => command.Name == arguments[0]);

    private static string Suggestion(string typed, IEnumerable<string> known) =>
        NearNames.Of(typed, known) is [var nearest, ..] ? $" Did you mean '{nearest}'?" : "";

    private static bool IsSame(string choice, string typed) =>
        NearNames.Fold(choice) == NearNames.Fold(typed.Replace("#", "sharp", StringComparison.Ordinal));

    private static IEnumerable<string> NamesOf(IEnumerable<Option> options) =>
        options.SelectMany(option => option.Aliases.Prepend(option.Name));

    private static IEnumerable<Option> OptionsOf(RootCommand root, Command command) =>
        command.Options.Concat(root.Options.Where(option => option.Recursive));

    /// <summary>The library offers an option's only accepted values as its completions.</summary>
    private static List<string> ChoicesOf(Option? option) => option?.ValueType == typeof(string)
        ? [.. option.GetCompletions(CompletionContext.Empty).Select(completion => completion.Label)]
        : [];

    private static IEnumerable<Flag> FlagsIn(RootCommand root, string[] arguments)
    {
        if (CommandOf(root, arguments) is not { } command)
        {
            yield break;
        }

        for (var index = 1; index < arguments.Length && arguments[index] != "--"; index++)
        {
            var parts = arguments[index].Split(['=', ':'], 2);
            var option = OptionsOf(root, command).FirstOrDefault(known => NamesOf([known]).Contains(parts[0]));
            if (option is null)
            {
                if (LooksLikeLongFlag(parts[0], command) && !Path.Exists(arguments[index]))
                {
                    yield return new Flag(parts[0], null, null, index);
                }
            }
            else if (parts.Length == 1 && option.Arity.MinimumNumberOfValues > 0 && index + 1 < arguments.Length)
            {
                index++;
                yield return new Flag(parts[0], option, arguments[index], index);
            }
            else
            {
                yield return new Flag(parts[0], option, parts.ElementAtOrDefault(1), index);
            }
        }
    }

    /// <summary>With two dashes, or with one where two belong. Other words with a dash may be values, or -oFILE.</summary>
    private static bool LooksLikeLongFlag(string word, Command command) =>
        word.StartsWith("--", StringComparison.Ordinal) || command.Options.Any(option => option.Name == $"-{word}");

    /// <param name="Name">As typed.</param>
    /// <param name="Option">Null when the command has none of that name.</param>
    /// <param name="Value">What follows it.</param>
    /// <param name="ValueIndex">The argument that ends in the value.</param>
    private sealed record Flag(string Name, Option? Option, string? Value, int ValueIndex);
}
