namespace EmbeddedObserver.Logs;

/// <summary>Something that is counted, with its wording for one and for many.</summary>
internal sealed record Irregularity(string Kind, string One, string Many, string Outcome)
{
    public static readonly Irregularity TitleRow = new("title_rows", "row", "rows", "above the header skipped");
    public static readonly Irregularity Comment = new("comments", "comment", "comments", "below the header skipped");
    public static readonly Irregularity NoId = new("rows_without_id", "row", "rows", "without an id skipped");
    public static readonly Irregularity NoTime = new("rows_without_time", "row", "rows", "without a readable time skipped");
    public static readonly Irregularity ShortRow = new("short_rows", "short row", "short rows", "read as ending in empty cells");
    public static readonly Irregularity CutRow = new("cut_rows", "row", "rows", "cut off at the end of the file skipped");
    public static readonly Irregularity BadRow = new("unreadable_rows", "unreadable row", "unreadable rows", "skipped");
    public static readonly Irregularity BadCell =
        new("unreadable_cells", "unreadable cell", "unreadable cells", "taken as missing");
    public static readonly Irregularity EmptyCell = new("empty_cells", "cell", "cells", "without a value taken as missing");
    public static readonly Irregularity BadSentence =
        new("bad_sentences", "line", "lines", "with a wrong checksum or field skipped");
    public static readonly Irregularity NoFix = new("no_fix", "sentence", "sentences", "without a fix skipped");
    public static readonly Irregularity PoorFix = new("poor_fix", "sentence", "sentences", "below the least fix quality skipped");
    public static readonly Irregularity BadFrame = new("bad_frames", "line", "lines", "without a readable CAN frame skipped");
    public static readonly Irregularity ErrorFrame = new("error_frames", "error frame", "error frames", "skipped");
    public static readonly Irregularity ShortFrame = new("short_frames", "frame", "frames", "too short for the signal skipped");
    public static readonly Irregularity NotAvailable =
        new("not_available", "value", "values", "sent as an error or as not available taken as missing");
    public static readonly Irregularity WildTime = new("wild_times", "row", "rows", "with a time far from all others skipped");
    public static readonly Irregularity OutOfOrder = new("reordered", "jump", "jumps", "back in time; the rows were sorted");
    public static readonly Irregularity SameTime = new("repeated_times", "row", "rows", "merged with another of the same time");
    public static readonly Irregularity Conflict = new("conflicts", "row", "rows", "overruled by another of the same time");
    public static readonly Irregularity Unused = new("rows_between_steps", "row", "rows", "between steps not used");
    public static readonly Irregularity Interpolated =
        new("interpolated", "sample", "samples", "interpolated to the nearest step");
    public static readonly Irregularity Averaged = new("averaged", "input", "inputs", "averaged over the rows of a step");
    public static readonly Irregularity Gap = new("gaps", "gap", "gaps", "in time, without samples");
}
