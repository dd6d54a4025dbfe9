using System.Text.Json;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Pages;

/// <summary>Frequency and ROCOF against time, as the charts take them. Not thread-safe.</summary>
public sealed class Timeline(DetectorSettings settings, Buckets buckets)
{
    private const int Frequency = 0;
    private const int Sigma = 1;
    private const int Rocof = 2;

    private readonly RocofMeter _rocof = new(settings);

    /// <summary>The change over the 0.2 s up to the newest reading, or NaN.</summary>
    public double RocofHzPerSecond => _rocof.HzPerSecond;

    public void Add(in Reading reading, bool isPinned = false)
    {
        _rocof.Add(reading);
        buckets.Add(reading.CenterSeconds, [reading.FrequencyHz, reading.SigmaHz, _rocof.HzPerSecond], isPinned);
    }

    /// <summary>Writes columns, as uPlot takes them.</summary>
    public void Write(Utf8JsonWriter json)
    {
        void Column(string name, int decimals, Func<Bucket, double> value) =>
            json.WriteRounded(name, buckets.All.Select(value), decimals);

        json.WriteStartObject("timeline");
        Column("t", 3, bucket => bucket.MiddleSeconds);
        Column("mean", 5, bucket => bucket[Frequency].Mean);
        Column("min", 5, bucket => bucket[Frequency].Min);
        Column("max", 5, bucket => bucket[Frequency].Max);
        Column("sigma", 4, bucket => bucket[Sigma].Mean);
        Column("rocof", 3, bucket => double.MaxMagnitudeNumber(bucket[Rocof].Min, bucket[Rocof].Max));
        Column("unmeasured", 4, bucket => 1 - (bucket[Frequency].Weight / bucket.Rows));
        json.WriteEndObject();
    }
}
