using System.Text;
using System.Text.Json;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Replay.Folders;

/// <summary>One JSON object a record, with the fields of its summary.</summary>
public sealed class JsonRowWriter(TextWriter output) : IRowWriter
{
    private static readonly string[] MeasuredFields = ["mean_hz", "min_hz", "max_hz", "lowest_hz", "highest_hz"];

    /// <summary>Writes a row's fields into an object that is open.</summary>
    public static void WriteFields(Utf8JsonWriter json, RecordRow row)
    {
        json.WriteString("type", "record");
        json.WriteString("file", row.File);
        json.WriteString("station", row.Origin.Station);
        json.WriteString("device", row.Origin.Device);
        json.WriteString("start", row.Origin.Start);
        json.WriteString("error", row.Error);
        json.WriteString("doubt", row.Doubt);
        json.WriteStrings("warnings", row.Warnings);
        if (row.Summary?.TrippedStages is { Count: > 0 } stages)
        {
            json.WriteStrings("tripped_stages", stages);
        }

        if (row.Summary is { } summary)
        {
            using var encoder = new JsonEncoder();
            using var fields = JsonDocument.Parse(encoder.Encode(summary).ToArray());
            foreach (JsonProperty field in fields.RootElement.EnumerateObject().Where(field => field.Name != "type"))
            {
                if (!row.HasMains && MeasuredFields.Contains(field.Name))
                {
                    json.WriteNull(field.Name);
                }
                else
                {
                    field.WriteTo(json);
                }
            }
        }
    }

    public void WriteRow(RecordRow row) =>
        output.WriteLine(Encoding.UTF8.GetString(JsonWriting.Of(json => WriteFields(json, row))));
}
