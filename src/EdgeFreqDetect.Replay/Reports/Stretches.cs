using System.Text.Json;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Replay.Reports;

/// <summary>The stretches of a recording in which something held, each with its reason.</summary>
internal sealed class Stretches(double cycleSeconds)
{
    private const int MaxListed = 1000;

    private readonly List<(double From, double To, string Reason)> _listed = [];
    private readonly Dictionary<string, long> _readingsByReason = [];
    private string _reason = "";
    private long _count;

    /// <param name="seconds">The middle of one cycle.</param>
    /// <param name="reason">Empty if nothing held in it.</param>
    public void Add(double seconds, string reason)
    {
        bool isNew = reason != _reason;
        _reason = reason;
        if (reason == "")
        {
            return;
        }

        _readingsByReason[reason] = _readingsByReason.GetValueOrDefault(reason) + 1;
        _count += isNew ? 1 : 0;
        if (_count > MaxListed)
        {
            return;
        }

        double to = Math.Max(0, seconds + (cycleSeconds / 2));
        if (isNew)
        {
            _listed.Add((Math.Max(0, to - cycleSeconds), to, reason));
        }
        else
        {
            _listed[^1] = (_listed[^1].From, to, reason);
        }
    }

    public void Write(Utf8JsonWriter json, string name)
    {
        json.WriteStartObject(name);
        json.WriteNumber("stretch_count", _count);
        json.WriteObjects("stretches", _listed, stretch =>
        {
            json.WriteRounded("from", stretch.From, 3);
            json.WriteRounded("to", stretch.To, 3);
            json.WriteString("reason", stretch.Reason);
        });
        json.WriteObjects("reasons", _readingsByReason.OrderByDescending(total => total.Value), total =>
        {
            json.WriteString("reason", total.Key);
            json.WriteNumber("readings", total.Value);
        });
        json.WriteEndObject();
    }
}
