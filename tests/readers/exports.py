"""Made-up exports in real layouts: the header, one row's cells, and the values to be read."""

import pytest

WIND = {"wind_speed_ms": 9.5, "wind_direction_deg": 250}
WAVES = {"hs_m": 1.5, "tp_s": 8, "wave_direction_deg": 210}
SPEED, DIRECTION = {"wind_speed_ms": 9.5}, {"wind_direction_deg": 250}
TURBINE, SOUTH_WEST = {"power_kw": 900}, {"wind_direction_deg": 225}
CHANNELS = "".join(f"Channel:\t{n}\nHeight:\t{n}\nOffset:\t0.35\n\n" for n in range(120))
EXPORTS = {
    "profiling lidar": (
        "Time and Date,Met Wind Speed (m/s),Wind Direction (deg) at 100m,Vertical Wind Speed (m/s) "
        "at 100m,Horizontal Wind Speed (m/s) at 100m,Horizontal Wind Speed Std. Dev. (m/s) at 100m",
        "3,250,0.1,9.5,0.8",
        WIND | {"wind_height_m": 100, "wind_speed_std_ms": 0.8},
    ),
    "mast with a long preamble": (
        f"{CHANNELS}Data\nTimestamp,Ch1_Anem_80.00m_N_Gust_m/s,Ch1_Anem_80.00m_N_Avg_m/s,"
        "Ch13_Vane_78.00m_N_SD_Deg,Ch13_Vane_78.00m_N_Avg_Deg",
        "12,9.5,5,250",
        WIND | {"wind_height_m": 80},
    ),
    "mast with prefixes": (
        "TimeStamp,Mast_WindSpeed_100m_Mean,Mast_WindDir_100m_Mean",
        "9.5,250",
        WIND | {"wind_height_m": 100},
    ),
    "hindcast with letters": ("when,M(m/s),D(deg),T(C)", "9.5,250,3", WIND),
    "wave buoy": ("Date/Time (GMT),Hs (Hm0)(m),Hmax (m),Tp (s),Dirp (deg)", "1.5,3,8,210", WAVES),
    "floating lidar": (
        "time,hm0a m,hm0 m,tp s,mdir deg,Current speed (m/s),buoy pitch,buoy roll,Power (W)",
        "0.4,1.5,8,210,0.3,1,1,20",
        WAVES,
    ),
    "ERA5": ("time,swh,pp1d,mwd,tp", "1.5,8,210,0.0002", WAVES),
    "marine forecast": (
        "time,swell_wave_height (m),wind_wave_height (m),wave_height (m),wave_period (s)",
        "1,1,1.5,5",
        {"hs_m": 1.5},
    ),
    "airport": (
        "valid,tmpf,drct,sknt",
        "50,250,36",
        WIND | {"wind_speed_ms": pytest.approx(18.52)},
    ),
    "weather service": ("MESS_DATUM,QN_3,F,D,eor", "10,9.5,250,eor", WIND),
    "tide station": ("Date Time,Speed,Direction,Direction,Gust", "9.5,250,WSW,12", WIND),
    "units above the names": (
        "4711,Unit,km/h,Grad\nDatum,Nr,Windgeschwindigkeit,Windrichtung",
        "1,36,250",
        WIND | {"wind_speed_ms": 10},
    ),
    "heights without blanks": (
        "时间,塔10m风速(m/s),塔90米风速(m/s)",
        "7,9.5",
        {"wind_speed_ms": 9.5, "wind_height_m": 90},
    ),
    "sensors named by height": (
        "time,a20_wind_speed_mean,a90_wind_speed_mean,D88",
        "7,9.5,250",
        WIND | {"wind_height_m": 90},
    ),
    "components beside waves": (
        "time,Hsig,RTpeak,Dir,X-Windv,Y-Windv",
        "1.5,8,210,9.5,0",
        WAVES | WIND | {"wind_direction_deg": 270},
    ),
    "an angle of something else": (
        "time,Wind speed,Power,Flap angle (°),ROT",
        "9.5,900,2,14",
        {"wind_speed_ms": 9.5, "power_kw": 900, "rotor_speed_rpm": 14},
    ),
    "a legend as wide as the table": (
        "#name,alias,long_name,units\n#mwd,-,Wave direction,deg\ntime,pp1d,swh,mwd",
        "8,1.5,210",
        WAVES,
    ),
    "a legend in one line": (
        "# Buoy 7. A=significant wave height (cm), B=peak period (s)\ntime,A,B",
        "150,8",
        {"hs_m": 1.5, "tp_s": 8},
    ),
    "numbered sensors": (
        "time,s1a,s1x,s1s,d1a,d1s",
        "9.5,12,0.5,250,4",
        WIND | {"wind_speed_std_ms": 0.5},
    ),
    "the only power beside a yaw": (
        "time,Wind speed,Yaw,ab [kW]",
        "9.5,250,900",
        {"wind_speed_ms": 9.5, "yaw_deg": 250, "power_kw": 900},
    ),
    "waves that go towards": ("time,ETOT,TP,VMD,HS", "0.14,8,30,1.5", WAVES),
    "wave model": ("time,Thgt,Tper,Tdir", "1.5,8,210", WAVES),
    "heights below the names": (
        "name,wind_speed,pressure,wind_speed\nheight,10,0,80",
        "7,1000,9.5",
        {"wind_height_m": 80, "wind_speed_ms": 9.5},
    ),
    "legend with dashes": (
        "a:  -  Mean Wind Speed (km/h)\nb: -  Wind Direction (degree)\n\ndate,a,b",
        "36,250",
        WIND | {"wind_speed_ms": 10},
    ),
    "channels described above": (
        "Channel #,1\nDescription,Anem.\nHeight,50 m\nUnits,mph\n\nChannel #,7\n"
        "Description,Wind Vane\nUnits,deg\n\nDate & Time Stamp,CH1Avg,CH1Max,CH7Avg,CH7SD",
        "25,30,250,5",
        WIND | {"wind_speed_ms": pytest.approx(11.176), "wind_height_m": 50},
    ),
    "two anemometers of one name": ("time,WDIR,WSPD,WDIR,WSPD", "250,9.5,251,9", WIND),
    "names in two rows": (",Wind,Wind,Hi,Hi\nTime,Speed,Dir,Speed,Dir", "9.5,250,12,260", WIND),
    "points of the compass": ("time,wind_dir", "WSW", {"wind_direction_deg": 247.5}),
    "a word cut short": ("time,WindSpeed,WindDirec (deg)", "9.5,250", WIND),
    "an unknown speed": ("time,wv (m/s),max. wv (m/s),wd (deg)", "9.5,12,250", WIND),
    "Portuguese": ("Data,Rajada vento (m/s),Direção vento,Velocidade vento", "12,250,9.5", WIND),
    "Korean": (
        "일시,최대파고(m),유의파고(m),풍속(m/s),풍향",
        "3,1.5,9.5,250",
        WIND | {"hs_m": 1.5},
    ),
    "Meteostat": ("time,wdir,wspd,wpgt,tsun", "250,36,50,0", WIND | {"wind_speed_ms": 10}),
    "peak frequency": ("time,hs,fp,dpm", "1.5,0.125,210", WAVES),
    "peak frequency in rad/s": (
        "time,Hs,Peak frequency (rad/s)",
        "1.5,0.785398",
        {"hs_m": 1.5, "tp_s": pytest.approx(8)},
    ),
    "peak frequency beside the period": ("time,hs,fp,Peak period,Dp", "1.5,0.1,8,210", WAVES),
    "WDIR beside waves alone": ("time,Hsig,Tp1,WDIR", "1.5,8,210", WAVES),
    "WDIR beside the waves' direction": (
        "time,Hs,Tp,MWD,WDIR",
        "1.5,8,210,250",
        WAVES | {"wind_direction_deg": 250},
    ),
    "heights after a hyphen": (
        "time,WS-50,WS-100,WD-50,WD-100",
        "8,9.5,240,250",
        WIND | {"wind_height_m": 100},
    ),
    "a unit only in a remark": (
        "Calm threshold = 2 km/h\ntime,Average Speed,Standard Deviation,Direction",
        "36,3.6,250",
        WIND | {"wind_speed_ms": 10, "wind_speed_std_ms": 1},
    ),
    "a unit only for the gusts": ("time,wind_spd,gust_kmh", "36,50", {"wind_speed_ms": 10}),
    "instruments for names": (
        "time,Cup80m_Mean,Cup80m_Stdv,Cup80m_Max,Vane78m_Mean",
        "9.5,0.8,12,250",
        WIND | {"wind_height_m": 80, "wind_speed_std_ms": 0.8},
    ),
    "numbered stations": ("time,Station4_WND,Station4_DD", "9.5,250", WIND),
    "a convention after the unit": (
        "time,wind_dir\nUTC,degrees from north (meteorological)",
        "250",
        {"wind_direction_deg": 250},
    ),
    "nacelle lidar": ("time,Distance,HWS,Direction,RWS1", "80,9.5,-4,9", {"wind_speed_ms": 9.5}),
    "units in the cells": (
        "time,Wave height,Peak period,Wind speed,Wind direction",
        "150 cm,8s,36 km/h,250°",
        WIND | {"hs_m": 1.5, "tp_s": 8, "wind_speed_ms": 10},
    ),
    "SCADA with power named by its unit": ("time,turbine_num,MW", "22,0.9", {"power_kw": 900}),
    "SCADA beside a mast": (
        "time,Mast 40m Wind Speed,Mast 96m Wind Speed,Turbine Power",
        "7,9.5,900",
        {"wind_speed_ms": 9.5, "power_kw": 900},
    ),
    "SCADA with two guessed units": (
        "time,wind_spd,gust_kmh,power",
        "36,50,900000",
        {"wind_speed_ms": 10, "power_kw": 900},
    ),
    "SCADA in Chinese": (
        "时间,无功功率,有功功率,桨距角",
        "9,900,1",
        {"power_kw": 900, "pitch_deg": 1},
    ),
    "SCADA by IEC 61400-25": ("time,WTUR_W,WNAC_Dir", "900,247", {"power_kw": 900, "yaw_deg": 247}),
    "SCADA with a relative wind": (
        "time,RelativeWindSpeed,RelativeWindDirection,WindPower",
        "9.5,3,900",
        {"wind_speed_ms": 9.5, "power_kw": 900},
    ),
    "SCADA with a column of words": ("time,Wind Speed,Power", "OP,900", {"power_kw": 900}),
    "SCADA with a vane": ("time,Wdir,Ndir,Patv", "-4,200,900", {"yaw_deg": 200, "power_kw": 900}),
    "SCADA in a north wind": (
        "time,Wdir,Ndir,Patv",
        "-4,350,900",
        {"wind_direction_deg": 356, "yaw_deg": 350, "power_kw": 900},
    ),
    "SCADA with set points": (
        "time,wtc_PowerRef_mean,LV ActivePower (kW),Reactive power,Generator RPM,Rotor_Spd_Avg,"
        "wtc_PitcRefA_mean,wtc_PitcPosA_mean,Yaw error,wtc_NacelPos_mean",
        "2300,900,10,1500,13,5,1,3,247",
        {"power_kw": 900, "rotor_speed_rpm": 13, "pitch_deg": 1, "yaw_deg": 247},
    ),
    "SCADA with typing errors": ("time,WindDirction,Power", "250,900", TURBINE | DIRECTION),
    "SCADA with words run together": ("time,RAWWINDSPEED,TOTALPOWER", "9.5,900", TURBINE | SPEED),
    "SCADA beside its forecast": (
        "time,wind_speed_pred,wind_speed_obs,power_pred,power_obs",
        "7,9.5,500,900",
        TURBINE | SPEED,
    ),
    "SCADA by logical nodes": ("time,A.WNAC.WdSpd.mag,A.WTUR.W.mag", "9.5,900", TURBINE | SPEED),
    "a reference mast alone": ("time,Ref_WS,Ref_WD", "9.5,250", WIND),
    "a reference beside a mast": ("time,Ref_WS_100m,WS", "7,9.5", SPEED),
    "a sine is no direction": ("time,wind_speed,wind_dir_sin", "9.5,0.5", SPEED),
    "a swell is no sea state": ("time,wind_speed,VHM0_SW1", "9.5,1.2", SPEED),
    "symbols with subscripts": ("time,H_s,T_peak_s,Dir_p", "1.5,8,210", WAVES),
    **{
        f"the direction {point}": ("time,Speed,Wind", f"9.5,{point}", SPEED | SOUTH_WEST)
        for point in ("sw", "South-West", "西南", "南西")
    },
    "SCADA with two heights": (
        "time,windspeed_10m,windspeed_80m,power",
        "5,8,900",
        {"wind_speed_ms": 8, "power_kw": 900},
    ),
}
