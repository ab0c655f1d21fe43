using System.Text.Json;
using System.Text.Json.Serialization;

namespace MimoRuntime.Models.Notation;

/// <summary>A transfer function in JSON is its expression.</summary>
internal sealed class TransferFunctionJson : JsonConverter<TransferFunction>
{
    public override TransferFunction Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        TransferFunction.Parse(reader.GetString() ?? "");

    public override void Write(Utf8JsonWriter writer, TransferFunction value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}

/// <summary>A transfer matrix in JSON is its rows of expressions.</summary>
internal sealed class TransferMatrixJson : JsonConverter<TransferMatrix>
{
    public override TransferMatrix Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        TransferMatrix.Parse(JsonSerializer.Deserialize<string[][]>(ref reader, options) ?? []);

    public override void Write(Utf8JsonWriter writer, TransferMatrix value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, value.ToExpressions(), options);
}
