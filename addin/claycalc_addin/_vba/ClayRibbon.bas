' The ribbon's one callback.
Option Explicit

' A button's tag names its macro. Excel's state is put back here, where a dead Python cannot skip it.
Public Sub ClayPressButton(control As IRibbonControl)
    Dim python As Object, reply As Variant, failure As String
    Dim calculationMode As Long, referenceMode As Long, eventsWereOn As Boolean, objectsWereCopied As Boolean
    eventsWereOn = True
    objectsWereCopied = True
    On Error Resume Next ' a run can do without any of these
    eventsWereOn = Application.EnableEvents
    objectsWereCopied = Application.CopyObjectsWithCells
    Application.StatusBar = "claycalc is working..."
    If Not ActiveWorkbook Is Nothing Then
        calculationMode = Application.Calculation
        referenceMode = Application.ReferenceStyle
        Application.ReferenceStyle = xlA1
    End If
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    On Error GoTo Failed
    Set python = ClayConnect()
    python.SetAttr python.Module("xlwings._xlwindows"), "BOOK_CALLER", ThisWorkbook
    reply = python.CallUDF("claycalc_addin._macros", "press", Array(control.Tag))
Restore:
    On Error Resume Next
    If calculationMode <> 0 Then
        ' Setting the mode, even to what it is, may make Excel calculate.
        If Application.Calculation <> calculationMode Then Application.Calculation = calculationMode
    End If
    If referenceMode <> 0 Then Application.ReferenceStyle = referenceMode
    Application.EnableEvents = eventsWereOn
    Application.CopyObjectsWithCells = objectsWereCopied
    Application.DisplayAlerts = True
    Application.ScreenUpdating = True
    Application.StatusBar = False
    On Error GoTo 0
    If Not IsArray(reply) Then
        ClayReportFailure failure
    ElseIf reply(1) <> "" Then
        ClayMessage reply(1), IIf(reply(0), vbInformation, vbExclamation)
    End If
    Exit Sub
Failed:
    failure = Err.Description
    Resume Restore
End Sub
