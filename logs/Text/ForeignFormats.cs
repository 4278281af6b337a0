using System.Text;

namespace EmbeddedObserver.Logs.Text;

/// <summary>Names the formats that people record in but that are not read here, and says how to export each.</summary>
internal static class ForeignFormats
{
    public const string Ros2Bag = "is a ROS 2 bag; open it in PlotJuggler and export the topics as CSV";

    private const string Mdf = "is an MDF file; export it with asammdf: MDF(FILE).export('csv', single_time_base=True)";
    private const string Mat = "is a MAT file; in MATLAB, load it and save the signals with writetable or writematrix";
    private const string Unpack = "; unpack it first (of packed files, only gzip is read)";

    /// <summary>The first bytes of each, as Latin-1.</summary>
    private static readonly (string Start, string Advice)[] Signatures =
    [
        ("#ROSBAG V", "is a ROS bag; export a topic with: rostopic echo -b FILE -p /TOPIC > log.csv"),
        ("\u0089MCAP", "is an MCAP file; open it in PlotJuggler or Foxglove and export the topics as CSV"),
        ("ULog\u0001\u00125", "is a PX4 ULog file; export it with pyulog: ulog2csv FILE"),
        ("MDF     ", Mdf),
        ("UnFinMF ", Mdf),
        ("MATLAB 5.0 MAT", Mat),
        ("MATLAB 7.3 MAT", Mat),
        ("PAR1\u0015", "is a Parquet file; export it with pandas: read_parquet(FILE).to_csv('log.csv')"),
        ("SQLite format 3\0", "is an SQLite database; export a table with: sqlite3 -header -csv FILE 'select * from TABLE' " +
            "(a ROS 2 bag in this form needs PlotJuggler instead)"),
        ("\u0089HDF\r\n", "is an HDF5 file; export its data sets as CSV with h5py or pandas"),
        ("ARROW1\0", "is an Arrow file; export it with pandas: read_feather(FILE).to_csv('log.csv')"),
        ("\u0093NUMPY", "is a NumPy file; export it with: numpy.savetxt('log.txt', numpy.load(FILE))"),
        ("LOGG\u0090\0", "is a Vector BLF log; convert it with python-can: can_logconvert FILE log.asc"),
        (";$FILEVERSION", "is a PEAK trace; convert it with python-can: can_logconvert FILE log.asc"),
        ("£\u0095\u0080", "is an ArduPilot log; export it with pymavlink: mavlogdump.py --format csv --types TYPE FILE"),
        ("TDSm", "is a TDMS file; export it with npTDMS: TdmsFile.read(FILE).as_dataframe().to_csv('log.csv')"),
        ("(µ/ý", "is packed with Zstandard" + Unpack),
        ("ý7zXZ\0", "is packed with xz" + Unpack),
        ("BZh91AY", "is packed with bzip2" + Unpack),
        ("7z¼¯", "is a 7-Zip archive" + Unpack),
    ];

    /// <summary>What a file is, by its first bytes; null if it may be readable.</summary>
    public static string? OfBytes(ReadOnlySpan<byte> start, string path)
    {
        var text = Encoding.Latin1.GetString(start[..Math.Min(start.Length, 32)]);
        foreach (var (signature, advice) in Signatures)
        {
            if (text.StartsWith(signature, StringComparison.Ordinal))
            {
                return advice;
            }
        }

        // Version 4, which Simulink's and Modelica's loggers still write, has no signature.
        return path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase) && text.Contains('\0') ? Mat : null;
    }

    /// <summary>What a text is, by its first characters; null if it may be a table.</summary>
    public static string? OfText(ReadOnlySpan<char> head)
    {
        var start = head.TrimStart();
        var first = start[..Math.Min(start.Length, 2000)];
        if (first.StartsWith('<') && (first.StartsWith("<?xml") || first.Contains("</", StringComparison.Ordinal) ||
            first.Contains("/>", StringComparison.Ordinal)))
        {
            return first.Contains("<gpx", StringComparison.Ordinal)
                ? "is a GPX track, in XML; export it with: gpsbabel -t -i gpx -f FILE -o nmea -F log.nmea"
                : "is an XML file; export it as CSV from the program that wrote it (for SUMO, with xml2csv.py)";
        }

        return start.TrimStart("[ \t\r\n") is ['{', .. var members] && members.TrimStart() is ['"', ..]
            ? "is a JSON file; export it with pandas: read_json(FILE).to_csv('log.csv'), with lines=True for an object a line"
            : null;
    }
}
