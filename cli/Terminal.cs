namespace EmbeddedObserver.Cli;

/// <summary>Colour, which is used only on a terminal and never under NO_COLOR.</summary>
internal static class Terminal
{
    public static bool IsCapable => Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool HasColour =>
        !Console.IsOutputRedirected && IsCapable && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static string Bold(string text) => Styled(1, text);

    public static string Red(string text) => Styled(31, text);

    public static string Green(string text) => Styled(32, text);

    public static string Yellow(string text) => Styled(33, text);

    private static string Styled(int code, string text) => HasColour ? $"\e[{code}m{text}\e[0m" : text;
}
