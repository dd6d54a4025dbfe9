using Microsoft.AspNetCore.Http;

namespace EdgeFreqDetect.Protocols.Http;

public static class Answers
{
    public const string Html = "text/html; charset=utf-8";
    public const string Json = "application/json";

    public static Task Send(this HttpResponse response, string contentType, byte[] body)
    {
        response.ContentType = contentType;
        return response.Body.WriteAsync(body).AsTask();
    }

    /// <summary>Answers with one line of plain text.</summary>
    public static Task Say(this HttpResponse response, int status, string line)
    {
        response.StatusCode = status;
        response.ContentType = "text/plain; charset=utf-8";
        return response.WriteAsync($"{line}\n");
    }
}
