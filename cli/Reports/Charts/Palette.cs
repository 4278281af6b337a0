namespace EmbeddedObserver.Cli.Reports.Charts;

/// <summary>Colours after Okabe and Ito, which stay apart under the common kinds of colour blindness.</summary>
internal static class Palette
{
    public const string Fleet = "#0072B2";
    public const string Uncoupled = "#D55E00";
    public const string Centralized = "#009E73";
    public const string Guide = "#777777";

    private static readonly string[] Cycle =
        [Fleet, "#E69F00", Centralized, Uncoupled, "#CC79A7", "#56B4E9", "#333333", "#8C6D31"];

    /// <summary>The colour of the series with this index, from 0.</summary>
    public static string Of(int index) => Cycle[index % Cycle.Length];
}
