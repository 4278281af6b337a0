using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Replay.Fitting;
using EmbeddedObserver.Hil.Replay.Kalman;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Hil.Replay.Samples;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>Fits the noise figures of a spec, for either observer, to recorded logs.</summary>
internal sealed class Fitter
{
    private readonly string text;
    private readonly ReplayOptions options;
    private readonly IFitSubject subject;
    private readonly KalmanSpec spec;
    private readonly LogMap map;

    /// <param name="text">The spec as its user wrote it.</param>
    /// <param name="file">Its name, for messages.</param>
    /// <param name="options">The logs. The latency of each of its late sensors is fitted.</param>
    public Fitter(string text, string file, ReplayOptions options)
    {
        var root = Section.Parse(text, file);
        if (DesignFile.IsDesign(root))
        {
            throw new InputException($"{file}: is a design; give the spec that it was made from");
        }

        var isKalman = MethodChoice.IsKalman(root);
        if (!isKalman && options.KalmanFlag is { } flag)
        {
            throw new InputException($"{flag} needs design.method = \"kalman\", but {file} has fixed gains");
        }

        this.text = text;
        this.options = options;
        subject = isKalman ? new KalmanFit(file) : new FixedGainFit(file);
        spec = subject.FilterOf(text);
        map = LogMaps.Of(spec, options);
        if (ColumnsOf(feed => feed.IsTruth).Intersect(ColumnsOf(feed => feed.Sensor >= 0)).ToList() is [var both, ..])
        {
            throw new InputException(
                $"{both.File.Path}: column '{both.Column}' is both a sample and its truth, which would make the sensor look " +
                "perfect; leave out that truth");
        }
    }

    /// <summary>Every file that is read, besides the spec.</summary>
    public IEnumerable<string> Inputs => map.Paths;

    /// <param name="parameters">The names of parameters to fit too.</param>
    /// <param name="keep">The names of figures to leave alone.</param>
    /// <param name="progress">Is told what is being worked on, from any thread. It may throw to stop the fit.</param>
    public FitResult Run(IEnumerable<string> parameters, IEnumerable<string> keep, Action<string>? progress = null)
    {
        var late = new LateSensors(spec, options.LateSensors);
        var figures = new SpecFigures(text, spec, parameters, late.Indices);
        var kept = keep.SelectMany(figures.Named).ToHashSet();
        if (kept.Count == figures.All.Count)
        {
            throw new InputException("--keep leaves no figure to fit");
        }

        progress?.Invoke("reading the log");
        using var source = SampleLog.Open(map, options, isForFixedGains: subject is FixedGainFit);

        // Samples from before the first step are left out, and a latency must not change which of them count.
        var longest = figures.All.OfType<LatencyFigure>().Select(latency => latency.Longest).DefaultIfEmpty().Max();
        var log = new FitLog(source, Math.Max(KalmanReplay.WarmUpSteps(source, options), spec.StepsIn(longest)));
        return new SpecFit(text, subject, figures, log, late, progress).Run(kept);
    }

    private IEnumerable<(MappedFile File, string Column)> ColumnsOf(Func<Feed, bool> isWanted) =>
        from feed in map.Feeds
        where isWanted(feed) && feed.Conditions.Count == 0
        from column in feed.Values.OfType<FeedColumn>()
        select (feed.File, column.Name);
}
