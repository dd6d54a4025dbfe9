using System.Globalization;
using System.Text;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>Prometheus's text format. Every name in it starts with <c>edgefreq_</c>.</summary>
public sealed class MetricsText
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private readonly StringBuilder _text = new();

    /// <summary>A user's text as a label's value.</summary>
    public static string Quoted(string text) =>
        $"\"{Terminal.Printable(text).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    /// <summary>A sample with no value is left out. Labels are written as they are.</summary>
    public void Add(string name, string help, params IEnumerable<(string Labels, double? Value)> samples)
    {
        string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
        _text.Append(CultureInfo.InvariantCulture, $"# HELP edgefreq_{name} {help}\n");
        _text.Append(CultureInfo.InvariantCulture, $"# TYPE edgefreq_{name} {type}\n");
        foreach ((string labels, double? value) in samples.Where(sample => sample.Value is not null))
        {
            _text.Append(CultureInfo.InvariantCulture, $"edgefreq_{name}{labels} {value}\n");
        }
    }

    public void AddProblems(
        string prefix,
        IEnumerable<(Part Part, long Problems)> counts,
        IReadOnlyList<Problem> present
    )
    {
        Add(
            $"{prefix}problem",
            "1 while a part cannot do its job, whoever is at fault.",
            counts.Select(known => (LabelOf(known.Part), (double?)present.Count(problem => problem.Part == known.Part)))
        );
        Add(
            $"{prefix}problems_total",
            "Problems since the start, however short.",
            counts.Select(known => (LabelOf(known.Part), (double?)known.Problems))
        );
    }

    public byte[] ToUtf8() => Encoding.UTF8.GetBytes(_text.ToString());

    private static string LabelOf(Part part) => $"{{part=\"{part.Name}\"}}";
}
