using System.Text.RegularExpressions;

namespace EmbeddedObserver.Codegen.Kalman.Spelling;

/// <summary>The sizes of generated structs, where int has 32 bits and each number is aligned to its size.</summary>
internal static partial class StructLayout
{
    /// <summary>The size of the last of these structs, which may hold those before it.</summary>
    public static long BytesOfLast(string structs)
    {
        var types = new Dictionary<string, (long Size, long Alignment)>
        {
            ["bool"] = (1, 1),
            ["uint8_t"] = (1, 1),
            ["int16_t"] = (2, 2),
            ["int"] = (4, 4),
            ["int32_t"] = (4, 4),
            ["uint32_t"] = (4, 4),
            ["float"] = (4, 4),
            ["double"] = (8, 8),
        };
        var size = 0L;
        foreach (Match declaration in Struct().Matches(structs))
        {
            size = 0;
            var alignment = 1L;
            foreach (Match field in Field().Matches(declaration.Value))
            {
                var type = types[field.Groups["type"].Value];
                var count = field.Groups["length"].Captures.Aggregate(
                    1L, (product, length) => product * long.Parse(length.ValueSpan, provider: null));
                size = RoundUp(size, type.Alignment) + count * type.Size;
                alignment = Math.Max(alignment, type.Alignment);
            }

            size = RoundUp(size, alignment);
            types[declaration.Groups["name"].Value] = (size, alignment);
        }

        return size;
    }

    private static long RoundUp(long size, long alignment) => (size + alignment - 1) / alignment * alignment;

    [GeneratedRegex(@"^typedef struct\n[^}]*\} (?<name>\w+);", RegexOptions.Multiline)]
    private static partial Regex Struct();

    [GeneratedRegex(@"^    (?<type>\w+) \w+(?:\[(?<length>\d+)\])*;", RegexOptions.Multiline)]
    private static partial Regex Field();
}
