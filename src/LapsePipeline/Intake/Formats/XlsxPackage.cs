using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// The zip archive that is an .xlsx workbook, and the way to each of its parts. Namespaces are
/// ignored throughout, since Strict Open XML has the same names in other namespaces.
/// </summary>
internal sealed class XlsxPackage : IDisposable
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private readonly ZipArchive _archive;
    private readonly ZipArchiveEntry _workbook;
    private readonly XElement[] _relationships;

    public XlsxPackage(FileStream file, string name)
    {
        _archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        var workbook = _archive.Entries.Where(IsWorkbook).MinBy(part => part.FullName.Length);
        _workbook = workbook ?? throw NotAWorkbook(name);
        CheckSize(file.Length, name);

        var relationships = Part($"_rels/{Path.GetFileName(PathOf(_workbook))}.rels");
        _relationships = [.. Load(relationships).Elements()];
    }

    /// <summary>Whether an entry shows its archive to be an office document.</summary>
    public static bool IsPart(ZipArchiveEntry entry) =>
        IsWorkbook(entry) || entry.Name is "[Content_Types].xml" or "mimetype";

    public XElement Workbook() => Load(_workbook);

    /// <summary>Null where the workbook has no relationship of that id.</summary>
    public ZipArchiveEntry? PartWithId(string? id)
    {
        var link = Array.Find(_relationships, link => Value(link, "Id") == id);
        return Value(link, "Target") is { } target ? Part(target) : null;
    }

    /// <param name="kind">"styles" or "sharedStrings", either of which may be absent.</param>
    public ZipArchiveEntry? PartOfKind(string kind)
    {
        var link = Array.Find(_relationships, IsOfKind);
        return Find(Value(link, "Target") ?? $"{kind}.xml");

        bool IsOfKind(XElement link) => Value(link, "Type")?.EndsWith($"/{kind}", AnyCase) == true;
    }

    public static XmlReader Open(ZipArchiveEntry part)
    {
        var settings = new XmlReaderSettings { CloseInput = true, CheckCharacters = false };
        return XmlReader.Create(part.Open(), settings);
    }

    public static XElement Load(ZipArchiveEntry part)
    {
        using var reader = Open(part);
        return XElement.Load(reader);
    }

    public static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    /// <summary>Such as each "sheet" in the workbook's "sheets".</summary>
    public static IEnumerable<XElement> Items(XElement parent, string list, string item) =>
        Children(parent, list).SelectMany(items => Children(items, item));

    public static string? Value(XElement? element, string attribute) =>
        element?.Attributes().FirstOrDefault(each => each.Name.LocalName == attribute)?.Value;

    public void Dispose() => _archive.Dispose();

    private static string PathOf(ZipArchiveEntry part) =>
        "/" + part.FullName.Replace('\\', '/').TrimStart('/');

    // Nearly always xl/workbook.xml, but the Open XML SDK may number it.
    private static bool IsWorkbook(ZipArchiveEntry part)
    {
        var name = Path.GetFileName(PathOf(part));
        return name.StartsWith("workbook", AnyCase) && name.EndsWith(".xml", AnyCase);
    }

    // Sheets are read row by row. Any other part, such as the shared text, is held whole.
    private static bool IsTooLargeToHold(ZipArchiveEntry part) =>
        part.Length > Limits.HeldBytes && !PathOf(part).Contains("worksheets/", AnyCase);

    private static LapseException NotAWorkbook(string name) =>
        LapseException.Refused(
            $"{name} is a zip archive but not an .xlsx workbook. "
                + "Unpack it, or save it as .xlsx or CSV."
        );

    private void CheckSize(long packed, string name)
    {
        var unpacked = _archive.Entries.Sum(part => (double)part.Length);
        var allowed = Limits.UnpackedAllowance + Limits.PackingRatio * packed;
        if (unpacked > allowed || _archive.Entries.Any(IsTooLargeToHold))
        {
            throw LapseException.Refused(
                $"{name} unpacks to more than the limit ({Limits.PackingRatio} times its size, "
                    + "or 1 GB of text). Save the sheet as CSV."
            );
        }
    }

    private ZipArchiveEntry Part(string target) =>
        Find(target) ?? throw new InvalidDataException($"It lacks its part {target}.");

    // A target is relative to the workbook, unless it starts with a slash.
    private ZipArchiveEntry? Find(string target)
    {
        var workbook = new Uri($"zip://package{PathOf(_workbook)}");
        var path = new Uri(workbook, target.Replace('\\', '/')).AbsolutePath;
        var wanted = Uri.UnescapeDataString(path);
        return _archive.Entries.FirstOrDefault(part =>
            Uri.UnescapeDataString(PathOf(part)).Equals(wanted, AnyCase)
        );
    }
}
