using System.Numerics;
using EdgeFreqDetect.Node.Phasors;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Writes the frames that carry a node's reports. For one thread only.</summary>
internal sealed class DataFrames(NodeSettings settings)
{
    private const int Absent = 0x8000;

    // STAT.
    private const int Doubtful = 1 << 14;
    private const int AbsentOrTest = 2 << 14;
    private const int Triggered = 1 << 11;
    private const int ByFrequency = 4;
    private const int ByRocof = 5;

    private readonly FrameWriter _data = new();

    // The stages' bits come after those of under and over.
    private readonly int _rocofAlarmBits = settings
        .Stages.Select((stage, at) => stage.Kind == StageKind.Rocof ? 1 << (at + 2) : 0)
        .Sum();

    /// <summary>Bits 15 and 14 of STAT. They are 0 only if every value is the grid's, in volts and amperes.</summary>
    public static int ValidityOf(in PhasorReport report, bool isTest, bool isUnscaled) =>
        isTest || Array.Exists(report.Phasors, Complex.IsNaN) ? AbsentOrTest
        : isUnscaled || double.IsNaN(report.FrequencyHz) ? Doubtful
        : 0;

    public byte[] Write(in PhasorReport report, int validity, int alarmBits, TimeQuality time)
    {
        _data.Clear();
        _data.Word(validity | time.StatusBits | TriggerOf(alarmBits));
        foreach (Complex phasor in report.Phasors)
        {
            _data.Real(phasor.Magnitude);
            _data.Real(phasor.Phase);
        }

        if (settings.Pmu.HasIntegerFrequency)
        {
            _data.Word(Rounded(1000 * (report.FrequencyHz - settings.Detector.NominalHz)));
            _data.Word(Rounded(100 * report.RocofHzPerSecond));
        }
        else
        {
            _data.Real(report.FrequencyHz);
            _data.Real(report.RocofHzPerSecond);
        }

        _data.Word(alarmBits);
        return _data.ToFrame(FrameType.Data, settings.Pmu.Id, report.Utc, time.Code);
    }

    private static int Rounded(double value) => Math.Abs(value) < short.MaxValue ? (int)Math.Round(value) : Absent;

    private int TriggerOf(int alarmBits) =>
        alarmBits == 0 ? 0 : Triggered | ((alarmBits & ~_rocofAlarmBits) != 0 ? ByFrequency : ByRocof);
}
