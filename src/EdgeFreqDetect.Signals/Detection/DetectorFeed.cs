using System.ComponentModel;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals;

/// <summary>
/// A detector that reads its samples from a source, at the source's own rate. Results are in the source's time. Not
/// thread-safe.
/// </summary>
public sealed class DetectorFeed
{
    private readonly DetectorInput _input;
    private readonly SourceTimeListener _results;
    private readonly IFrequencyDetector _detector;
    private readonly Waiting _waiting = new();
    private readonly bool _canCorrectClock;

    /// <param name="source">It is resampled if need be.</param>
    /// <param name="settings">Their channels and samples a cycle are not used: those are the source's.</param>
    /// <param name="framesAtOnce">
    /// How many frames a <see cref="Step"/> asks for. With a live source, fewer give prompter results.
    /// </param>
    /// <param name="canCorrectClock">Allows <see cref="CorrectClock"/>. The source is then resampled whatever its rate.</param>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A setting is impossible, or the rate is not a positive number.
    /// </exception>
    /// <exception cref="InvalidDataException">The rate is too low or too high for the nominal frequency.</exception>
    public DetectorFeed(
        ISampleReader source,
        DetectorSettings settings,
        int framesAtOnce = 4096,
        bool canCorrectClock = false
    )
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(settings);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(framesAtOnce);
        if (!(source.SampleRateHz > 0))
        {
            throw new ArgumentOutOfRangeException(
                nameof(source),
                source.SampleRateHz,
                "The sample rate must be positive."
            );
        }

        _input = new DetectorInput(
            source,
            settings.NominalHz,
            framesAtOnce,
            settings.Kind,
            alwaysResamples: canCorrectClock
        );
        _canCorrectClock = canCorrectClock;
        _results = _input.InSourceTime();
        _detector = _input.Fit(settings).CreateDetector(_results);
    }

    /// <summary>The settings in use, after any resampling.</summary>
    public DetectorSettings Settings => _detector.Settings;

    /// <summary>How much of the source has been read.</summary>
    public double Seconds => _input.Seconds;

    /// <summary>The number of the newest sample that has been used, over the source's stated rate. No correction enters it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double NewestSampleSeconds => _input.NewestSeconds;

    /// <summary>How many of the source's frames were missing or held a spike, bridged or not.</summary>
    public long LostFrames => _input.LostFrames;

    /// <summary>How much of the source was missing, bridged or not, from its very start.</summary>
    public double MissingSeconds => _input.MissingSeconds;

    /// <summary>How many of the source's samples were spikes, and were replaced.</summary>
    public long Spikes => _input.Spikes;

    /// <summary>
    /// If set, it is shown the frames on their way to the detector, at the rate of <see cref="Settings"/>.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Action<ReadOnlySpan<float>>? Tap { get; set; }

    /// <summary>The source's time of one of the frames that <see cref="Tap"/> is being shown, counted from the first ever.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double SecondsOfFrame(long frame) => (frame / Settings.SampleRateHz) + _input.FrameShiftSeconds;

    /// <summary>
    /// Which of the frames shown to <see cref="Tap"/>, counted from 0, a result at this time ended on.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public long FrameAt(double seconds) => (long)Math.Round((seconds - _input.LagSeconds) * Settings.SampleRateHz);

    /// <summary>Raises every frequency by this much from now on, on top of the settings' own correction, with no break in detection.</summary>
    /// <exception cref="InvalidOperationException">The feed was not built for it.</exception>
    public void CorrectClock(double ppm)
    {
        if (!(Math.Abs(ppm) <= DetectorSettings.MaxClockCorrectionPpm))
        {
            throw new ArgumentOutOfRangeException(nameof(ppm), ppm, "No clock is that far off.");
        }

        _input.Trim(
            _canCorrectClock ? ppm : throw new InvalidOperationException("Build the feed with canCorrectClock.")
        );
    }

    /// <summary>
    /// Runs the next stretch of samples, and gives its results to a listener. False at the end of the source.
    /// </summary>
    public bool Step(IDetectorListener listener)
    {
        _results.Listener = listener ?? throw new ArgumentNullException(nameof(listener));
        while (_waiting.TryDequeue(out Result result))
        {
            if (result.IsEvent)
            {
                listener.OnEvent(result.Event);
            }
            else
            {
                listener.OnReading(result.Reading);
            }
        }

        return _input.Feed(_detector, Tap);
    }

    /// <summary>Runs the rest of the source.</summary>
    public void RunToEnd(IDetectorListener listener)
    {
        while (Step(listener)) { }
    }

    /// <summary>
    /// Runs the source as it is enumerated, and gives the events alone. If you leave early, the next call of this,
    /// <see cref="Readings"/> or <see cref="Step"/> goes on from there.
    /// </summary>
    public IEnumerable<FrequencyEvent> Events() =>
        Results().Where(result => result.IsEvent).Select(result => result.Event);

    /// <summary>Like <see cref="Events"/>, but it gives the readings alone.</summary>
    public IEnumerable<Reading> Readings() =>
        Results().Where(result => !result.IsEvent).Select(result => result.Reading);

    private IEnumerable<Result> Results()
    {
        while (_waiting.Count > 0 || Step(_waiting))
        {
            if (_waiting.TryDequeue(out Result result))
            {
                yield return result;
            }
        }
    }

    private readonly record struct Result(bool IsEvent, Reading Reading, FrequencyEvent Event);

    // One step gives many results. They wait here, in order, until they are asked for.
    private sealed class Waiting : Queue<Result>, IDetectorListener
    {
        public void OnReading(Reading reading) => Enqueue(new Result(IsEvent: false, reading, default));

        public void OnEvent(FrequencyEvent frequencyEvent) =>
            Enqueue(new Result(IsEvent: true, default, frequencyEvent));
    }
}
