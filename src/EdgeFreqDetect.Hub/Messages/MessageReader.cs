using System.Text.Json;
using System.Text.Json.Serialization;

namespace EdgeFreqDetect.Hub.Messages;

public static class MessageReader
{
    public const string Event = "event";
    public const string Status = "status";

    /// <summary>Null for anything that a node would not send on a topic with this last word.</summary>
    public static NodeMessage? Read(string leaf, ReadOnlySpan<byte> json)
    {
        try
        {
            NodeMessage? message = leaf switch
            {
                "means" => JsonSerializer.Deserialize(json, MessageJson.Default.MeansMessage),
                "reading" => JsonSerializer.Deserialize(json, MessageJson.Default.ReadingMessage),
                Event => JsonSerializer.Deserialize(json, MessageJson.Default.EventMessage),
                Status => JsonSerializer.Deserialize(json, MessageJson.Default.StatusMessage),
                _ => null,
            };
            return message?.IsSound() == true ? message : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(MeansMessage))]
[JsonSerializable(typeof(ReadingMessage))]
[JsonSerializable(typeof(EventMessage))]
[JsonSerializable(typeof(StatusMessage))]
internal sealed partial class MessageJson : JsonSerializerContext;
